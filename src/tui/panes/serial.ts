import { serialLines } from '../../debugger/reports.js';
import { ListPane, type Row, wrapped } from '../list-pane.js';
import type { Pane } from '../pane.js';

const SHOWN_BYTES = 8000;

export class SerialPane extends ListPane {
  readonly title = 'Serial';
  override hints: Pane['hints'] = [
    ['↑↓', 'scroll'],
    ['enter', 'send text'],
  ];
  protected override followsEnd = true;
  protected readonly empty = "The UART has sent nothing. ':send TEXT' types to it.";

  override key(key: string): boolean {
    if (key !== 'enter') return super.key(key);
    this.ui.ask('send ');
    return true;
  }

  protected rows(width: number): Row[] {
    return serialLines(this.ui.session.target.machine, SHOWN_BYTES).flatMap((line) => wrapped([line], width));
  }
}
