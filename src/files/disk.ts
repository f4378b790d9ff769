import {
  closeSync,
  existsSync,
  fchmodSync,
  openSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { UsageError } from '../core/errors.js';
import { isSourceName } from './names.js';

const MAX_FILE_BYTES = 16 * 1024 * 1024;

const CAUSES: Record<string, string> = {
  ENOENT: 'no such file or folder',
  ENOTDIR: 'a part of the path is not a folder',
  EISDIR: 'it is a folder',
  EACCES: 'permission denied',
  EPERM: 'permission denied',
  EROFS: 'the disk is read-only',
  ENOSPC: 'the disk is full',
};

/** Runs a file operation, and turns its failure into a message for the user. */
export function attempt<T>(verb: 'read' | 'write', path: string, operation: () => T): T {
  try {
    return operation();
  } catch (error) {
    const { code = '', message } = error as NodeJS.ErrnoException;
    throw new UsageError(`cannot ${verb} ${path}: ${CAUSES[code] ?? message}`);
  }
}

export function readBytes(path: string): Uint8Array {
  return attempt('read', path, () => {
    const stats = statSync(path);
    if (stats.isCharacterDevice() || stats.isBlockDevice()) throw new Error('it is a device');
    if (stats.size > MAX_FILE_BYTES) throw new Error('it is larger than 16 MB');
    return readFileSync(path);
  });
}

/** A file that replaces `path` only on `commit`, so that a failed command leaves the old one as it was. */
export class OutputFile {
  private static opened = 0;
  private static readonly unfinished = new Set<OutputFile>();
  private readonly descriptor: number;
  private readonly target: string;
  /** Absent for a device or a pipe, which is written directly, and after `commit`. */
  private temporary?: string;

  constructor(readonly path: string) {
    const old = attempt('write', path, () => statSync(path, { throwIfNoEntry: false }));
    // A stream that the shell has redirected looks like a file, and is not ours to replace.
    const replaces = old?.isFile() && !/^\/dev\/(std|fd\/)/.test(path);
    this.target = replaces ? realpathSync(path) : path;
    if (!old || replaces) {
      this.temporary = join(dirname(this.target), `.lcd51-${process.pid}-${OutputFile.opened++}.tmp`);
    }
    this.descriptor = attempt('write', path, () => openSync(this.temporary ?? path, this.temporary ? 'w' : 'a'));
    if (old && replaces) fchmodSync(this.descriptor, old.mode);
    if (OutputFile.unfinished.add(this).size === 1) process.on('exit', OutputFile.discardAll);
  }

  write(content: string | Uint8Array): void {
    attempt('write', this.path, () => writeFileSync(this.descriptor, content));
  }

  commit(): void {
    const { temporary } = this;
    if (temporary) attempt('write', this.path, () => renameSync(temporary, this.target));
    this.temporary = undefined;
    this.discard();
  }

  /** Does nothing after `commit`. */
  discard(): void {
    if (!OutputFile.unfinished.delete(this)) return;
    if (OutputFile.unfinished.size === 0) process.off('exit', OutputFile.discardAll);
    closeSync(this.descriptor);
    if (this.temporary) rmSync(this.temporary, { force: true });
  }

  private static discardAll(): void {
    for (const file of OutputFile.unfinished) file.discard();
  }
}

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

/** Writes all of the files, or none. */
export function writeFiles(files: [path: string, content: string | Uint8Array][]): void {
  const outputs: OutputFile[] = [];
  try {
    for (const [path, content] of files) {
      const output = new OutputFile(path);
      outputs.push(output);
      output.write(content);
    }
    for (const output of outputs) output.commit();
  } finally {
    for (const output of outputs) output.discard();
  }
}

/** A file that ships with lcd51, found from the source tree and from the bundle alike. */
export function packagePath(...parts: string[]): string {
  let folder = dirname(fileURLToPath(import.meta.url));
  while (!existsSync(join(folder, 'package.json')) && dirname(folder) !== folder) folder = dirname(folder);
  return join(folder, ...parts);
}
