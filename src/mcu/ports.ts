import type { Nets } from '../core/nets.js';
import { PORT_ADDRESSES, SFR } from '../isa/registers.js';
import type { SfrHooks } from './sfr.js';

/**
 * Four quasi-bidirectional ports: a 0 in the latch pulls the pin low, and a 1 leaves it to the pull-up.
 * P0 has no pull-ups of its own, and is taken to have them on the board.
 */
export class Ports {
  /** Told which nets the CPU reads. A poll that is skipped tells only of its first round. */
  readonly readListeners: ((mask: number) => void)[] = [];
  private readonly driver: number;

  constructor(
    private readonly nets: Nets,
    private readonly memory: Uint8Array,
    hooks: SfrHooks,
  ) {
    this.driver = nets.driver();
    const { readListeners } = this;
    const written = (): void => this.drive();
    for (const [port, address] of PORT_ADDRESSES.entries()) {
      hooks[address] = {
        readMask: 0xff,
        writeMask: 0xff,
        ignoresRewrites: true,
        read: () => (nets.levels >> (port * 8)) & 0xff,
        sampled: (mask) => {
          for (let index = 0; index < readListeners.length; index++) readListeners[index](mask << (port * 8));
        },
        written,
      };
    }
  }

  /** All four latches, with the bits in the order of the nets. */
  get latches(): number {
    const { memory } = this;
    return memory[SFR.P0] | (memory[SFR.P1] << 8) | (memory[SFR.P2] << 16) | (memory[SFR.P3] << 24);
  }

  drive(): void {
    this.nets.pull(this.driver, ~this.latches);
  }
}
