import { hex } from '../../core/format.js';
import { variables } from '../../debugger/values.js';
import { ListPane, type Row } from '../list-pane.js';
import type { Pane } from '../pane.js';
import { THEME } from '../theme.js';

export class VariablesPane extends ListPane {
  readonly title = 'Vars';
  override hints: Pane['hints'] = [
    ['↑↓', 'choose'],
    ['enter', 'set'],
  ];
  protected readonly empty = 'The firmware names no variables.';

  protected rows(): Row[] {
    const { ui } = this;
    const all = variables(ui.session.target.machine);
    const nameWidth = all.reduce((width, [name]) => Math.max(width, name.length), 0);
    return all.map(([name, { read, bits = 8 }]) => {
      const value = read();
      const hasChanged = ui.before && ui.before.variables.get(name) !== value;
      return {
        spans: [
          [`${name.padEnd(nameWidth)} `, THEME.label],
          [bits === 1 ? String(value) : `${hex(value, bits / 4)}h`, hasChanged ? THEME.changed : THEME.strong],
          [bits === 1 ? '' : ` ${value}`, THEME.dim],
        ],
        open: () => ui.ask(`set ${name} = `),
      };
    });
  }
}
