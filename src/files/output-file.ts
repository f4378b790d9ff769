import { closeSync, fchmodSync, openSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { attempt } from './disk.js';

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
