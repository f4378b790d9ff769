import type { Diagnostic } from '../../core/diagnostic.js';
import { formatDiagnostic } from '../../render/diagnostics.js';
import type { Span } from '../canvas.js';
import { ListPane, type Row, wrapped } from '../list-pane.js';
import type { Pane } from '../pane.js';
import { THEME } from '../theme.js';

export function diagnosticLines(diagnostic: Diagnostic): Span[] {
  return formatDiagnostic(diagnostic)
    .split('\n')
    .map((line, index) => [
      line,
      index === 0 ? THEME[diagnostic.severity] : /^\s*=/.test(line) ? THEME.text : THEME.dim,
    ]);
}

export class DiagnosticsPane extends ListPane {
  readonly title = 'Diagnostics';
  override hints: Pane['hints'] = [
    ['↑↓', 'choose'],
    ['enter', 'go to that moment'],
  ];
  protected readonly empty = 'None so far.';

  protected rows(width: number): Row[] {
    const { ui } = this;
    return ui.diagnostics.flatMap((diagnostic) => {
      const open = (): void => {
        if (diagnostic.cycle !== undefined) ui.run(`goto ${diagnostic.cycle}cycles`);
        ui.showSource(diagnostic);
      };
      return diagnosticLines(diagnostic).flatMap((line) => wrapped(line, width).map((row) => ({ ...row, open })));
    });
  }
}
