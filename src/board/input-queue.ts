import type { Context } from '../core/context.js';
import { NEVER } from '../core/scheduler.js';
import type { Input, TimedInput } from './inputs.js';

/** The inputs that are still to come. */
export class InputQueue {
  private readonly state: { pending: Readonly<TimedInput>[] };
  private readonly event: number;

  constructor(
    private readonly context: Context,
    apply: (input: Input) => void,
  ) {
    this.state = context.store.keep('inputs', { pending: [] });
    this.event = context.scheduler.event(() => {
      const due = this.state.pending.shift();
      if (due) apply(due.input);
      this.plan();
    });
  }

  /** Inputs at the same cycle keep the order in which they were added. */
  add(inputs: readonly TimedInput[]): void {
    for (const timed of inputs) this.state.pending.push(Object.freeze({ ...timed }));
    this.state.pending.sort((a, b) => a.cycle - b.cycle);
    this.plan();
  }

  private plan(): void {
    this.context.scheduler.schedule(this.event, this.state.pending[0]?.cycle ?? NEVER);
  }
}
