import type { Context } from '../core/context.js';
import { type I2cPins, I2cTarget } from './i2c-target.js';

/** What hangs on the expander's eight pins. */
interface ExpanderLoad {
  /** The expander's latch has been written. */
  output(latch: number): void;
  /** The levels of the pins, for a read. */
  input(): number;
}

/**
 * The PCF8574 port expander. Its pins start high, and each byte written takes effect at its ACK.
 *
 *     SDA, SCL --[ 20h-27h, or 38h-3Fh for the A part ]-- P0-P7, quasi-bidirectional
 */
export class Pcf8574 {
  private readonly state: { latch: number };

  constructor(context: Context, address: number, pins: I2cPins, load: ExpanderLoad) {
    this.state = context.store.keep('pcf8574', { latch: 0xff });
    new I2cTarget(context, 'pcf8574', pins, {
      select: (wanted) => wanted === address,
      write: (byte) => {
        this.state.latch = byte;
        load.output(byte);
      },
      read: () => load.input(),
    });
  }

  get latch(): number {
    return this.state.latch;
  }
}

export function isPcf8574Address(address: number): boolean {
  return (address & ~7) === 0x20 || (address & ~7) === 0x38;
}
