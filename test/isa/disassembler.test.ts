import { describe, expect, test } from 'vitest';
import { assembleSource } from '../../src/assembler/assemble.js';
import { toBinary } from '../../src/image/binary.js';
import { disassemble } from '../../src/isa/disassembler.js';

function memory(address, bytes) {
  const code = new Uint8Array(0x10000);
  code.set(bytes, address);
  return code;
}

describe('one instruction', () => {
  test.each([
    [[0x74, 0xff], 'MOV A,#0FFH'],
    [[0x85, 0x30, 0x90], 'MOV P1,30H'],
    [[0xd2, 0xb0], 'SETB P3.0'],
    [[0xc2, 0x8c], 'CLR TR0'],
    [[0xa0, 0x09], 'ORL C,/21H.1'],
    [[0xb7, 0x05, 0xfd], 'CJNE @R1,#05H,0900H'],
    [[0xf1, 0x23], 'ACALL 0F23H'],
    [[0x22], 'RET'],
    [[0xa5], 'DB 0A5H'],
  ])('%j is %s', (bytes, text) =>
    expect(disassemble(memory(0x900, bytes), 0x900)).toEqual({ text, length: bytes.length }),
  );

  test("uses the user's names", () => {
    const names = (space, address) => ({ 'bit 181': 'E', 'code 0': 'WAIT' })[`${space} ${address}`];
    expect(disassemble(memory(0, [0x20, 0xb5, 0xfd]), 0, names).text).toBe('JB E,WAIT');
  });

  test('assembles back, for every opcode with every operand byte', () => {
    for (let opcode = 0; opcode < 256; opcode++) {
      const bytes = [];
      const lines = [];
      for (let operand = 0; operand < 256; operand++) {
        const instruction = [opcode, operand, 255 - operand];
        const { text, length } = disassemble(memory(bytes.length, instruction), bytes.length);
        bytes.push(...instruction.slice(0, length));
        lines.push(text);
      }
      const firmware = assembleSource(lines.join('\n'));
      expect([Buffer.compare(toBinary(firmware), Buffer.from(bytes)), firmware.diagnostics]).toEqual([0, []]);
    }
  });
});
