import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';

/** Compiles a C file into `base`.ihx, and returns that with the address of its function `done`. */
export function compileC(source: string, base: string, flags: string[] = []): { image: string; done: number } {
  const image = `${base}.ihx`;
  execFileSync('sdcc', [...flags, source, '-o', image]);
  const [, digits] = /([\dA-F]+) +_done\b/.exec(readFileSync(`${base}.map`, 'latin1')) ?? [];
  return { image, done: Number.parseInt(digits, 16) };
}
