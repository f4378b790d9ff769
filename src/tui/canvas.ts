import { safeLine, textWidth } from '../render/safe-text.js';
import type { Style } from './theme.js';

export interface Rect {
  x: number;
  y: number;
  width: number;
  height: number;
}

/** The second half of a wide character is a cell with no text. */
type Cell = [text: string, style: Style];
export type Span = [text: string, style?: Style];
/** The position is from the corner of what was made clickable. */
type OnClick = (at: { x: number; y: number; right: boolean }) => void;

/** ASCII, frames, blocks and Braille: nearly all that is drawn, and safe and narrow with no closer look. */
const PLAIN = /^[ -~·\u2500-\u259f\u2800-\u28ff]*$/;

export function contains({ x, y, width, height }: Rect, column: number, row: number): boolean {
  return column >= x && column < x + width && row >= y && row < y + height;
}

export function spansWidth(spans: readonly Span[]): number {
  return spans.reduce((width, [text]) => width + textWidth(safeLine(text)), 0);
}

/** Pieces put side by side into lines of at most `width`. */
export function flow(pieces: readonly string[], width: number, gap = ' '): string[] {
  const lines: string[] = [];
  for (const piece of pieces) {
    const last = lines.length - 1;
    if (last >= 0 && textWidth(lines[last] + gap + piece) <= width) lines[last] += gap + piece;
    else lines.push(piece);
  }
  return lines;
}

/** One picture of the whole screen, and what a click on each part of it does. */
export class Canvas {
  readonly cells: Cell[][];
  readonly hotspots: (Rect & { onClick: OnClick })[] = [];

  constructor(
    readonly width: number,
    readonly height: number,
  ) {
    const blank: Cell = [' ', {}];
    this.cells = Array.from({ length: height }, () => new Array(width).fill(blank));
  }

  area(rect: Rect = { x: 0, y: 0, width: this.width, height: this.height }): Area {
    return new Area(this, rect);
  }

  click(x: number, y: number, right: boolean): void {
    const spot = this.hotspots.findLast((each) => contains(each, x, y));
    spot?.onClick({ x: x - spot.x, y: y - spot.y, right });
  }
}

/** A part of the canvas that clips what is drawn in it. No text drawn here is ever taken for markup or a control. */
export class Area {
  readonly width: number;
  readonly height: number;

  constructor(
    private readonly canvas: Canvas,
    private readonly rect: Rect,
  ) {
    this.width = Math.max(0, Math.min(rect.width, canvas.width - rect.x));
    this.height = Math.max(0, Math.min(rect.height, canvas.height - rect.y));
  }

  part(x: number, y: number, width = this.width - x, height = this.height - y): Area {
    const clipped = { width: Math.min(width, this.width - x), height: Math.min(height, this.height - y) };
    return new Area(this.canvas, { x: this.rect.x + x, y: this.rect.y + y, ...clipped });
  }

  /** Returns the column after the text. */
  write(x: number, y: number, text: string, style: Style = {}, onClick?: OnClick): number {
    const row = y >= 0 && y < this.height ? this.canvas.cells[this.rect.y + y] : undefined;
    const isPlain = PLAIN.test(text);
    let column = x;
    for (const character of isPlain ? text : safeLine(text, Math.max(1, this.width - x) + 2)) {
      const width = isPlain ? 1 : textWidth(character);
      const at = this.rect.x + column;
      if (row && column >= 0 && column + width <= this.width) {
        if (width > 0) put(row, at, character, width, style);
        else if (column > x && row[at - 1]) row[at - 1] = [row[at - 1][0] && row[at - 1][0] + character, style];
      }
      column += width;
    }
    if (onClick && row && x >= 0) this.part(x, y, column - x, 1).onClick(onClick);
    return column;
  }

  /** `under` is the style of the whole row, where the spans do not say otherwise. */
  spans(x: number, y: number, spans: readonly Span[], under?: Style): number {
    return spans.reduce(
      (column, [text, style]) => this.write(column, y, text, under ? { ...under, ...style } : style),
      x,
    );
  }

  fill(style: Style = {}): void {
    for (let y = 0; y < this.height; y++) this.write(0, y, ' '.repeat(this.width), style);
  }

  onClick(onClick: OnClick): void {
    this.canvas.hotspots.push({ ...this.rect, width: this.width, height: this.height, onClick });
  }
}

function put(row: Cell[], at: number, character: string, width: number, style: Style): void {
  // Half of a wide character cannot stay.
  if (row[at][0] === '') row[at - 1] = [' ', row[at - 1][1]];
  if (row[at + width]?.[0] === '') row[at + width] = [' ', row[at + width][1]];
  row[at] = [character, style];
  if (width === 2) row[at + 1] = ['', style];
}
