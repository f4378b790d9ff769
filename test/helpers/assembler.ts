import { assembleSource } from '../../src/assembler/assemble.js';
import { FirmwareError } from '../../src/core/errors.js';
import { hex } from '../../src/core/format.js';

/** The used bytes, as `74 01 @0030 22`: an `@` gives the address after a gap. */
export function dump({ code, used, size }) {
  const words = [];
  for (let address = 0; address < size; address++) {
    if (!used[address]) continue;
    if (address > 0 && !used[address - 1]) words.push(`@${hex(address, 4)}`);
    words.push(hex(code[address]));
  }
  return words.join(' ');
}

export const bytesOf = (source, options = {}) => dump(assembleSource(source, options));

/** The errors of something that must fail. */
export function failure(work) {
  try {
    work();
  } catch (error) {
    if (!(error instanceof FirmwareError)) throw error;
    return error.diagnostics.filter(({ severity }) => severity === 'error');
  }
  throw new Error('it did not fail');
}

export const errorsOf = (source, options = {}) => failure(() => assembleSource(source, options));

/** Options that serve includes from an object. */
export const including = (files) => ({
  name: 'main.asm',
  readInclude: (name) => (name in files ? { name, source: files[name] } : undefined),
});
