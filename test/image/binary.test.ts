import { describe, expect, test } from 'vitest';
import { assembleSource } from '../../src/assembler/assemble.js';
import { readBinary, toBinary } from '../../src/image/binary.js';
import { dump, failure } from '../helpers/assembler.js';

describe('binary', () => {
  test('has FFh in the gaps', () =>
    expect([...toBinary(assembleSource('NOP\nORG 3\nRET'))]).toEqual([0, 255, 255, 0x22]));

  test('trailing FFh is padding, but keeps its length', () => {
    const firmware = readBinary(Uint8Array.of(0xff, 1, 0xff, 0xff));
    expect([dump(firmware), toBinary(firmware).length]).toEqual(['FF 01', 4]);
  });

  test.each([0, 0x10001])('of %i bytes is refused', (length) => {
    expect(failure(() => readBinary(new Uint8Array(length)))).toMatchObject([{ code: 'bad-image' }]);
  });
});
