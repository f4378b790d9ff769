import { blankFirmware } from '../../src/image/firmware.js';
import { INSTRUCTIONS } from '../../src/isa/instructions.js';

/** Tommy Ettinger's Mulberry32 (public domain): whole numbers below `limit`, the same for a seed everywhere. */
export function seededRandom(seed) {
  let state = seed;
  return (limit) => {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return ((mixed ^ (mixed >>> 14)) >>> 0) % limit;
  };
}

export function firmwareOf(bytes) {
  const firmware = blankFirmware('random.bin');
  firmware.code.set(bytes);
  firmware.used.fill(1, 0, bytes.length);
  firmware.size = bytes.length;
  return firmware;
}

const CORE_SFRS = [0xe0, 0xf0, 0xd0, 0x82, 0x83, 0x81, 0x90, 0xa0];
const INC_A = 0x04;
/**
 * `ORL PSW,#0` and `XRL A,#0` change nothing by Intel's manual, and bring ucsim back in line with it. ucsim does
 * not change the bank when RS0 or RS1 is written as a bit, and lets a write to PSW change P until A is next written.
 */
const REFRESH = [0x43, 0xd0, 0, 0x64, 0];
const APART = 0x2000;

/**
 * A program that runs every opcode once, in a random order and on random data, and ends in `SJMP $`.
 * Each jump is taken over an `INC A` or not, so the path shows in the result.
 */
export function everyOpcodeProgram(seed) {
  const random = seededRandom(seed);
  const bytes = [];
  const apart = [];
  const word = (value) => [value >> 8, value & 0xff];
  // MOV R0,#n and MOV @R0,#x fill all of RAM; R0 itself comes last.
  for (let address = 255; address >= 0; address--) bytes.push(0x78, address, 0x76, random(256));

  const order = INSTRUCTIONS.filter(Boolean).map((instruction) => [random(1 << 30), instruction]);
  for (const [, instruction] of order.sort(([a], [b]) => a - b)) {
    const { opcode, mnemonic, operands, length } = instruction;
    bytes.push(0x74, random(256), 0x75, 0xf0, 1 + random(255));
    // Keeps the stack from wrapping, which stops some simulators.
    if (/CALL|RET|PUSH|POP/.test(mnemonic)) bytes.push(0x75, 0x81, 0x08 + random(0xf0));
    if (mnemonic.startsWith('RET')) {
      const [high, low] = word(bytes.length + 10);
      bytes.push(0x74, low, 0xc0, 0xe0, 0x74, high, 0xc0, 0xe0);
    }
    if (mnemonic === 'JMP') {
      const offset = random(256);
      bytes.push(0x74, offset, 0x90, ...word(bytes.length + 7 - offset));
    }
    if (operands.includes('addr11')) {
      // Its opcode fixes the 256 bytes that it can reach, so it runs in a block apart, and a stub there jumps back.
      const offset = opcode & 0x10 ? 0xf8 : 0xfc;
      bytes.push(0x02, ...word(APART + opcode));
      apart.push([opcode, [opcode, offset]], [((opcode & 0xe0) << 3) | offset, [0x02, ...word(bytes.length)]]);
      continue;
    }
    const values = operands.flatMap((operand) => {
      if (operand === 'direct') return [random(3) ? random(0x80) : CORE_SFRS[random(CORE_SFRS.length)]];
      if (operand.endsWith('bit')) return [random(3) ? random(0x80) : [0xe0, 0xf0, 0xd0, 0x90][random(4)] + random(8)];
      if (operand === '#data') return [random(256)];
      if (operand === '#data16') return word(random(0x10000));
      if (operand === 'addr16') return word(bytes.length + length + 1);
      return operand === 'rel' ? [1] : [];
    });
    bytes.push(opcode, ...values);
    if (/J|CALL|RET/.test(mnemonic)) bytes.push(INC_A);
    // XRL n,A and MOV A,PSW fold A and the flags into RAM, where a later instruction cannot hide a difference so easily.
    bytes.push(0x62, 0x30 + random(0x50), ...REFRESH, 0xe5, 0xd0, 0x62, 0x30 + random(0x50));
  }
  const end = bytes.length;
  bytes.push(0x80, 0xfe);
  const image = new Uint8Array(APART + 0x800).fill(0xff);
  image.set(bytes);
  for (const [address, code] of apart) image.set(code, APART + address);
  return { firmware: firmwareOf(image), end };
}
