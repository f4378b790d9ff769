import { INSTRUCTIONS, type Operand, operandValues } from './instructions.js';
import { byteOfBit, portOf, SFR, SFR_BITS } from './registers.js';

/** The user's name for an address, if it has one. */
export type AddressNames = (space: 'code' | 'data' | 'bit', address: number) => string | undefined;

interface Disassembly {
  /** Such as `MOV A,#38H`. The reserved opcode reads `DB 0A5H`. */
  text: string;
  /** In bytes. */
  length: number;
}

const byAddress = (names: Record<string, number>) =>
  new Map(Object.entries(names).map(([name, address]) => [address, name]));
const SFR_NAMES = byAddress(SFR);
const BIT_NAMES = byAddress(SFR_BITS);

/** `38H`, `0FFH`: a number as assemblers read it. */
export function hexLiteral(value: number, digits = 2): string {
  const text = value.toString(16).toUpperCase().padStart(digits, '0');
  return `${text[0] > '9' ? '0' : ''}${text}H`;
}

function directName(address: number, names?: AddressNames): string {
  return names?.('data', address) ?? SFR_NAMES.get(address) ?? hexLiteral(address);
}

/** A port's pin reads `P3.0` and not `RXD`, since few programs use it for its second function. */
function bitName(bit: number, names?: AddressNames): string {
  const byte = byteOfBit(bit);
  const name = names?.('bit', bit) ?? (portOf(byte) >= 0 ? undefined : BIT_NAMES.get(bit));
  return name ?? `${SFR_NAMES.get(byte) ?? directName(byte, names)}.${bit & 7}`;
}

function operandText(operand: Operand, value: number, names?: AddressNames): string {
  switch (operand) {
    case 'Rn':
      return `R${value}`;
    case '@Ri':
      return `@R${value}`;
    case 'direct':
      return directName(value, names);
    case 'bit':
      return bitName(value, names);
    case '/bit':
      return `/${bitName(value, names)}`;
    case '#data':
      return `#${hexLiteral(value)}`;
    case '#data16':
      return `#${hexLiteral(value, 4)}`;
    case 'rel':
    case 'addr11':
    case 'addr16':
      return names?.('code', value) ?? hexLiteral(value, 4);
    default:
      return operand;
  }
}

/** The instruction at `address` of the 64 KB of `code`. */
export function disassemble(code: Uint8Array, address: number, names?: AddressNames): Disassembly {
  const instruction = INSTRUCTIONS[code[address]];
  if (!instruction) return { text: `DB ${hexLiteral(code[address])}`, length: 1 };
  const values = operandValues(instruction, code, address);
  const operands = instruction.operands.map((operand, index) => operandText(operand, values[index], names));
  return { text: `${instruction.mnemonic} ${operands.join(',')}`.trimEnd(), length: instruction.length };
}
