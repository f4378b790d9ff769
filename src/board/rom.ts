import { CODE_SIZE, type Firmware, spanAt } from '../image/firmware.js';
import type { Rom } from '../mcu/program.js';

/** Data this short, between instructions, is usually an instruction written out by hand. */
const LONGEST_INSTRUCTION = 3;

/** Firmware as the CPU needs it. */
export function romOf(firmware: Firmware): Rom {
  const dataAt = (address: number): boolean => spanAt(firmware, address)?.kind === 'data';
  return {
    code: firmware.code,
    used: firmware.used,
    size: firmware.size,
    endOfBlank(address) {
      const next = firmware.used.subarray(0, firmware.size).indexOf(1, address);
      return next < 0 ? CODE_SIZE : next;
    },
    contentAt(address) {
      if (!firmware.used[address]) return 'blank';
      const span = spanAt(firmware, address);
      return span?.kind === 'data' && dataAt(span.address + LONGEST_INSTRUCTION) ? 'data' : 'code';
    },
  };
}
