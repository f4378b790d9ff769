import { existsSync, realpathSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { UsageError } from '../core/errors.js';
import { attempt } from './disk.js';
import { isSourceName } from './names.js';

function handwrittenKind(path: string): string | undefined {
  if (!existsSync(path) || !statSync(path).isFile()) return undefined;
  const names = [path, realpathSync(path)];
  if (names.some(isSourceName)) return 'source';
  return names.some((name) => /\.toml$/i.test(name)) ? 'board or scenario' : undefined;
}

/** Guards against a slip that would put an output over an input, another output, or any file that people write. */
export function refuseToOverwrite(outputs: readonly string[], inputs: readonly string[], outputKind?: 'source'): void {
  const identity = (path: string) => {
    const stats = attempt('write', path, () => statSync(path, { throwIfNoEntry: false, bigint: true }));
    if (!stats) return resolve(path);
    return stats.isFile() ? `${stats.dev}:${stats.ino}` : undefined;
  };
  const taken = new Map(inputs.map((path) => [identity(path), 'an input']));
  for (const path of outputs) {
    const key = identity(path);
    if (key && taken.has(key)) throw new UsageError(`cannot write ${path}: it is also ${taken.get(key)}`);
    const kind = handwrittenKind(path);
    if (kind && kind !== outputKind) {
      throw new UsageError(
        `cannot write ${path}: it would replace a ${kind} file; give another name, or delete it first`,
      );
    }
    taken.set(key, 'another output');
  }
}
