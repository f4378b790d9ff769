import type { Span } from '../canvas.js';
import { ListPane, type Row, wrapped } from '../list-pane.js';
import { THEME } from '../theme.js';

const MAX_LINES = 500;

/** The commands given, and their answers. */
export class ConsolePane extends ListPane {
  readonly title = 'Console';
  protected override followsEnd = true;
  protected readonly empty = 'c runs, s steps, u steps back. Saving the source reloads it.';
  private readonly lines: Span[] = [];
  private unread = 0;

  /** What has been said since `markRead`, for a window too small for this pane. */
  get news(): Span[] {
    return this.lines.length === 0
      ? [[this.empty, THEME.dim]]
      : this.lines.slice(Math.max(0, this.lines.length - this.unread));
  }

  add(line: Span): void {
    if (this.lines.push(line) > MAX_LINES) this.lines.shift();
    this.unread++;
    this.rewind();
  }

  markRead(): void {
    this.unread = 0;
  }

  protected rows(width: number): Row[] {
    return this.lines.flatMap((line) => wrapped(line, width));
  }
}
