import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { assembleSource } from '../../src/assembler/assemble.js';
import { toBinary } from '../../src/image/binary.js';
import { readHex, writeHex } from '../../src/image/intel-hex.js';

const SPARSE = "LJMP 1234H\nORG 0FF8H\nDB 'across a boundary, in several records'\nORG 0FFFEH\nDW 0A55AH";

test('srec_cat reads our HEX as the same bytes', () => {
  const firmware = assembleSource(SPARSE);
  const args = ['-', '-intel', '-fill', '0xFF', '0', '0x10000', '-o', '-', '-binary'];
  const binary = execFileSync('srec_cat', args, { input: writeHex(firmware) });
  expect(Buffer.compare(binary, toBinary(firmware))).toBe(0);
});

test.each([2, 3, 4])("we read srec_cat's HEX with %i-byte addresses", (length) => {
  const input = writeHex(assembleSource(SPARSE));
  const text = execFileSync('srec_cat', ['-', '-intel', '-o', '-', '-intel', `-address-length=${length}`], { input });
  expect(writeHex(readHex(text))).toBe(input);
});
