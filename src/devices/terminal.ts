import type { Context } from '../core/context.js';
import type { Pin } from '../core/nets.js';

/** The frame that the other end expects, once it is ready to receive. */
type FormatSource = () => { bitCycles: number; dataBits: number } | undefined;

const MAX_RECEIVED = 1 << 20;
/** Firmware sets its UART up in several writes, and this lets it finish. */
const SETTLE_NS = 1e6;

/** The PC at the other end of the serial port. It adopts the UART's rate, and holds its text until there is one. */
export class Terminal {
  /** Called once each byte has been added to `received`. */
  onReceived?: () => void;
  private readonly state: {
    /** One character a byte. */
    received: string;
    receivedCount: number;
    queue: string;
    /** The frame on the wire: the bits still to go, lowest first, below a marker bit. 0 when idle. */
    bits: number;
    bitCycles: number;
    /** Exact, so that a rate which is not a whole number of cycles does not drift. */
    nextBitAt: number;
  };
  private readonly driver: number;
  private readonly event: number;

  constructor(
    private readonly context: Context,
    private readonly pin: Pin,
    private readonly format: FormatSource,
  ) {
    const initial = { received: '', receivedCount: 0, queue: '', bits: 0, bitCycles: 0, nextBitAt: 0 };
    this.state = context.store.keep('terminal', initial);
    this.driver = context.nets.driver();
    this.event = context.scheduler.event(() => this.sendBit());
  }

  /** The first MiB of what has arrived, one character a byte. */
  get received(): string {
    return this.state.received;
  }

  get receivedCount(): number {
    return this.state.receivedCount;
  }

  receive(byte: number): void {
    if (this.state.receivedCount++ < MAX_RECEIVED) this.state.received += String.fromCharCode(byte);
    this.onReceived?.();
  }

  /** `text` has one character a byte. */
  send(text: string): void {
    this.state.queue += text;
    this.start(0);
  }

  /** The UART's settings may have changed. */
  retry(): void {
    if (this.state.queue) this.start(SETTLE_NS);
  }

  private start(afterNs: number): void {
    const { state } = this;
    const { clock, scheduler } = this.context;
    if (state.bits !== 0 || !this.format()) return;
    state.bits = 1;
    state.nextBitAt = scheduler.now + clock.cyclesFor(afterNs);
    scheduler.schedule(this.event, state.nextBitAt);
  }

  private sendBit(): void {
    const { state } = this;
    if (state.bits === 1) {
      const format = state.queue ? this.format() : undefined;
      state.bits = 0;
      if (!format) return;
      // The start bit, the data, then ones: a ninth bit if there is one, the stop bit and the marker.
      state.bits = (state.queue.charCodeAt(0) << 1) | ((format.dataBits === 9 ? 0b111 : 0b11) << 9);
      state.bitCycles = format.bitCycles;
      state.queue = state.queue.slice(1);
    }
    this.context.nets.pull(this.driver, state.bits & 1 ? 0 : 1 << this.pin);
    state.bits >>= 1;
    state.nextBitAt += state.bitCycles;
    this.context.scheduler.schedule(this.event, Math.round(state.nextBitAt));
  }
}
