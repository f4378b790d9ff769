import { COMMANDS } from '../../debugger/commands/index.js';
import type { Span } from '../canvas.js';
import { KEY_GROUPS, VIEW_COMMAND } from '../keys.js';
import { ListPane, type Row } from '../list-pane.js';
import { THEME } from '../theme.js';

const COLUMN_WIDTH = 38;

export class HelpPane extends ListPane {
  readonly title = 'Help';
  protected readonly empty = '';

  protected rows(width: number): Row[] {
    const columns: Span[][][] = Array.from(
      { length: Math.max(1, Math.min(4, Math.floor(width / COLUMN_WIDTH))) },
      () => [],
    );
    for (const [title, keys] of Object.entries(KEY_GROUPS)) {
      const shortest = columns.reduce((best, column) => (column.length < best.length ? column : best));
      const lines = keys.map(({ keys, label = keys.join(' '), summary }): Span[] => [
        [label.padEnd(8), THEME.key],
        [summary.padEnd(COLUMN_WIDTH - 8)],
      ]);
      shortest.push([[title.padEnd(COLUMN_WIDTH), THEME.strong]], ...lines, [[' '.repeat(COLUMN_WIDTH)]]);
    }
    const keyRows = Array.from({ length: Math.max(...columns.map(({ length }) => length)) }, (_, row) =>
      columns.flatMap((column): Span[] => column[row] ?? [[' '.repeat(COLUMN_WIDTH)]]),
    );
    const commandRows = [...COMMANDS, VIEW_COMMAND].map(({ usage, summary }): Span[] => [
      [usage.padEnd(30), THEME.key],
      [summary],
    ]);
    const heading: Span[] = [["Commands, after ':'", THEME.strong]];
    return [...keyRows, heading, ...commandRows].map((spans) => ({ spans }));
  }
}
