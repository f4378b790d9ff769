// A terminal's cells as a picture. Blocks, Braille and frames are shapes, so that they join up whatever fonts the reader has.
import type { Canvas } from '../src/tui/canvas.js';

const CELL = { width: 9, height: 18 };
const MARGIN = 14;
const BACKGROUND = '#16181d';
const FOREGROUND = '#d4d7dd';
/** The sixteen ANSI colours, after Atom's One Dark theme. */
const SCHEME =
  '000000 e06c75 98c379 e5c07b 61afef c678dd 56b6c2 d4d7dd 5c6370 ff7b86 b1e18b efb074 6cb6ff d9a0f0 63d4e0 ffffff'.split(
    ' ',
  );

/** Left, top, width and height, as shares of a cell. */
type Box = [number, number, number, number];

const BLOCKS: Record<string, Box> = {
  '█': [0, 0, 1, 1],
  '▀': [0, 0, 1, 0.5],
  '▄': [0, 0.5, 1, 0.5],
  '▁': [0, 0.8, 1, 0.1],
  '▔': [0, 0.1, 1, 0.1],
  '━': [0, 0.42, 1, 0.16],
};

/** From a cell's top left corner. */
const STROKES: Record<string, string> = {
  '─': 'm0 9.5h9',
  '│': 'm4.5 0v18',
  '═': 'm0 7.5h9m-9 4h9',
  '╭': 'm9 9.5q-4.5 0-4.5 4.5v4',
  '╮': 'm0 9.5q4.5 0 4.5 4.5v4',
  '╰': 'm9 9.5q-4.5 0-4.5-4.5v-5',
  '╯': 'm0 9.5q4.5 0 4.5-4.5v-5',
  '┌': 'm9 9.5h-4.5v8.5',
  '┐': 'm0 9.5h4.5v8.5',
  '└': 'm9 9.5h-4.5v-9.5',
  '┘': 'm0 9.5h4.5v-9.5',
};

/** By bit of a Braille character: its dot's column and row. */
const BRAILLE = [0, 1, 2, 4, 5, 6, 3, 7].map((dot) => [dot >> 2, dot & 3]);

function colourOf(index: number): string {
  if (index < 16) return `#${SCHEME[index]}`;
  const level = (step: number): number => (step ? 55 + 40 * step : 0);
  const cube = index - 16;
  const channels =
    index >= 232
      ? new Array(3).fill(8 + 10 * (index - 232))
      : [36, 6, 1].map((place) => level(Math.floor(cube / place) % 6));
  return `#${channels.map((channel) => channel.toString(16).padStart(2, '0')).join('')}`;
}

function boxesOf(character: string): Box[] | undefined {
  const dots = character.charCodeAt(0) - 0x2800;
  if (!(dots >= 0 && dots <= 0xff)) return BLOCKS[character] && [BLOCKS[character]];
  return BRAILLE.filter((_, bit) => dots & (1 << bit)).map(([x, y]) => [0.08 + x / 2, 0.04 + y / 4, 0.34, 0.17]);
}

const escaped = (text: string): string => text.replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);

export function cellsToSvg(cells: Canvas['cells'], title: string): string {
  /** Path data or text, by the element that it goes in. Backgrounds come first. */
  const layers = {
    behind: new Map<string, string>(),
    shapes: new Map<string, string>(),
    strokes: new Map<string, string>(),
  };
  const add = (layer: Map<string, string>, colour: string, data: string) =>
    layer.set(colour, (layer.get(colour) ?? '') + data);
  const texts: string[] = [];
  for (const [row, line] of cells.entries()) {
    const runs = new Map<string, { xs: number[]; text: string }>();
    for (const [column, [character, { fg, bg, bold, inverse, underline }]] of line.entries()) {
      const [x, y] = [MARGIN + column * CELL.width, MARGIN + row * CELL.height];
      const colours = [fg === undefined ? FOREGROUND : colourOf(fg), bg === undefined ? BACKGROUND : colourOf(bg)];
      const [ink, paper] = inverse ? colours.reverse() : colours;
      const box = ([left, top, width, height]: Box): string => {
        const [dx, dy, w, h] = [left * CELL.width, top * CELL.height, width * CELL.width, height * CELL.height];
        return `M${+(x + dx).toFixed(1)} ${+(y + dy).toFixed(1)}h${+w.toFixed(1)}v${+h.toFixed(1)}h${-w.toFixed(1)}z`;
      };
      if (paper !== BACKGROUND) add(layers.behind, paper, box(BLOCKS['█']));
      if (underline) add(layers.strokes, ink, `M${x} ${y + 16.5}h9`);
      const boxes = boxesOf(character);
      if (boxes) add(layers.shapes, ink, boxes.map(box).join(''));
      else if (STROKES[character]) add(layers.strokes, ink, `M${x} ${y}${STROKES[character]}`);
      else if (character.trim()) {
        const attributes = `fill="${ink}"${bold ? ' font-weight="bold"' : ''}`;
        const run = runs.get(attributes) ?? { xs: [], text: '' };
        runs.set(attributes, { xs: [...run.xs, x], text: run.text + escaped(character) });
      }
    }
    for (const [attributes, { xs, text }] of runs) {
      texts.push(`<text x="${xs.join(' ')}" y="${MARGIN + row * CELL.height + 14}" ${attributes}>${text}</text>`);
    }
  }
  const [width, height] = [cells[0].length * CELL.width + 2 * MARGIN, cells.length * CELL.height + 2 * MARGIN];
  const font = `font-family="'DejaVu Sans Mono',Menlo,Consolas,monospace" font-size="15" font-variant-ligatures="none"`;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" ${font}>`,
    `<title>${escaped(title)}</title>`,
    `<rect width="${width}" height="${height}" rx="8" fill="${BACKGROUND}"/>`,
    ...[...layers.behind, ...layers.shapes].map(([colour, data]) => `<path fill="${colour}" d="${data}"/>`),
    ...[...layers.strokes].map(([colour, data]) => `<path fill="none" stroke="${colour}" d="${data}"/>`),
    ...texts,
    '</svg>\n',
  ].join('\n');
}
