import { safeLine, textWidth } from './safe-text.js';

/** Rows of text in columns that line up. */
export function tableLines(rows: readonly (readonly string[])[]): string[] {
  const cells = rows.map((row) => row.map((cell) => safeLine(cell)));
  const width = (column: number): number => Math.max(...cells.map((row) => textWidth(row[column] ?? '')));
  return cells.map((row) =>
    row
      .map((cell, column) => cell + ' '.repeat(width(column) - textWidth(cell)))
      .join('  ')
      .trimEnd(),
  );
}
