import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { assembleSource } from '../../src/assembler/assemble.js';
import { readHex, writeHex } from '../../src/image/intel-hex.js';
import { INSTRUCTIONS } from '../../src/isa/instructions.js';
import { scratch } from '../helpers/cli.js';

/** Each operand's value differs from its neighbour's, so that a swap shows. */
function operandText(operand, position, opcode) {
  const texts = {
    Rn: `R${opcode & 7}`,
    '@Ri': `@R${opcode & 1}`,
    direct: `${0x31 + position}`,
    bit: `${0x45 + position}`,
    '/bit': '/147',
    '#data': `#${0xa1 + position}`,
    '#data16': '#4660',
    rel: `L${opcode ^ 3}`,
    addr11: `${0x800 + ((opcode & 0xe0) << 3) + 0x5a}`,
    addr16: '43981',
  };
  return texts[operand] ?? operand;
}

test('all 255 opcodes are encoded as as31 encodes them', () => {
  const lines = INSTRUCTIONS.map((instruction, opcode) => {
    const operands = instruction?.operands.map((operand, position) => operandText(operand, position, opcode));
    return `L${opcode}: ${instruction ? `${instruction.mnemonic} ${operands.join(', ')}` : ''}`;
  });
  const source = `.org 2048\n${lines.join('\n')}\n`;
  const folder = scratch({ 'all.asm': source });
  execFileSync('as31', ['-Fhex', 'all.asm'], { cwd: folder, stdio: 'pipe' });
  const theirs = readHex(readFileSync(join(folder, 'all.hex')));
  const ours = assembleSource(source);
  expect(writeHex(ours)).toBe(writeHex(theirs));
  expect(new Set(ours.spans.map(({ address }) => theirs.code[address])).size).toBe(255);
});
