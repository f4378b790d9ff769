// The module as it looks from the front, in pixels that index a small palette. PNG and GIF share it.
import type { Appearance, SizeMm } from '../devices/lcd/appearance.js';
import type { Frame } from '../devices/lcd/frame.js';
import { GLASS_COLOURS, type Rgb } from './colours.js';

interface Picture {
  width: number;
  height: number;
  pixels: Uint8Array;
  palette: Rgb[];
}

const [BOARD, GOLD, HOLE, BEZEL, BEZEL_EDGE, BACKLIGHT, UNLIT, LIT] = [0, 1, 2, 3, 4, 5, 6, 7];
const HARDWARE_COLOURS: Rgb[] = [
  [14, 104, 62],
  [214, 178, 96],
  [255, 255, 255],
  [26, 26, 28],
  [70, 70, 74],
];

const CELL_DOT_ROWS = 8;
// Our model: the bezel, holes and pads are those of a typical module, and not to any one drawing.
const BEZEL_MM = 4;
const EDGE_TO_HOLE_MM = 2.5;
const PAD_PITCH_MM = 2.54;
const PADS = 16;

class Canvas {
  readonly pixels: Uint8Array;

  constructor(
    readonly width: number,
    readonly height: number,
  ) {
    this.pixels = new Uint8Array(width * height).fill(BOARD);
  }

  rectangle(left: number, top: number, width: number, height: number, colour: number): void {
    const [start, end] = [Math.max(0, left), Math.min(this.width, left + width)];
    for (let y = Math.max(0, top); y < Math.min(this.height, top + height); y++) {
      this.pixels.fill(colour, y * this.width + start, y * this.width + end);
    }
  }

  centred(width: number, height: number, colour: number): void {
    this.rectangle((this.width - width) >> 1, (this.height - height) >> 1, width, height, colour);
  }

  disc(x: number, y: number, radius: number, colour: number): void {
    for (let dy = -radius; dy < radius; dy++) {
      const half = Math.round(Math.sqrt(radius ** 2 - (dy + 0.5) ** 2));
      this.rectangle(x - half, y + dy, 2 * half, 1, colour);
    }
  }
}

/** Millimetres to whole pixels. */
type Scale = (mm: number) => number;

/** The scale makes a dot and its gap exactly `dotPitchPx` wide, so that all dots come out alike. */
export function drawModule(frame: Frame, appearance: Appearance, dotPitchPx: number): Picture {
  const px: Scale = (mm) => Math.round((mm * dotPitchPx) / appearance.dotPitchMm[0]);
  const canvas = new Canvas(px(appearance.outlineMm[0]), px(appearance.outlineMm[1]));
  drawHardware(canvas, appearance, px);
  drawDots(canvas, frame, appearance, px);
  const { backlight, unlit, lit } = GLASS_COLOURS[appearance.glass];
  const { width, height, pixels } = canvas;
  return { width, height, pixels, palette: [...HARDWARE_COLOURS, backlight, unlit, lit] };
}

function drawHardware(canvas: Canvas, { outlineMm, viewMm }: Appearance, px: Scale): void {
  const [marginX, marginY] = [0, 1].map((axis) => (outlineMm[axis] - viewMm[axis]) / 2);
  const rim = Math.min(BEZEL_MM, marginX * 0.45, marginY * 0.45);
  const inset = px(EDGE_TO_HOLE_MM);
  const platedHole = (x: number, y: number, outerMm: number, innerMm: number) => {
    canvas.disc(x, y, px(outerMm / 2), GOLD);
    canvas.disc(x, y, px(innerMm / 2), HOLE);
  };
  for (const x of [inset, canvas.width - inset]) {
    for (const y of [inset, canvas.height - inset]) platedHole(x, y, 3.8, 2.5);
  }
  for (let pad = 0; pad < PADS; pad++) platedHole(px(8 + pad * PAD_PITCH_MM), px(2), 1.8, 0.9);

  const window = (borderMm: number, colour: number) =>
    canvas.centred(px(viewMm[0]) + 2 * px(borderMm), px(viewMm[1]) + 2 * px(borderMm), colour);
  window(rim, BEZEL_EDGE);
  window(rim - 0.25, BEZEL);
  window(0.25, BEZEL_EDGE);
  window(0, BACKLIGHT);
}

function drawDots(canvas: Canvas, { dots, cellHeight }: Frame, appearance: Appearance, px: Scale): void {
  const inPixels = (size: SizeMm) => size.map(px);
  const [pitchX, pitchY] = inPixels(appearance.dotPitchMm);
  // The real gaps between dots and cells may be less than a pixel, but without them they would run together.
  const [dotWidth, dotHeight] = inPixels(appearance.dotMm).map((size, axis) =>
    Math.min(size, [pitchX, pitchY][axis] - 1),
  );
  const cellPitchX = Math.max(px(appearance.cellPitchMm[0]), 5 * pitchX + 1);
  const cellPitchY = Math.max(px(appearance.cellPitchMm[1]), CELL_DOT_ROWS * pitchY + 1);
  const rows = dots.length;
  const lastRowHeight = rows === 1 ? cellHeight : CELL_DOT_ROWS;
  const left = (canvas.width - (dots[0].length - 1) * cellPitchX - 4 * pitchX - dotWidth) >> 1;
  const top = (canvas.height - (rows - 1) * cellPitchY - (lastRowHeight - 1) * pitchY - dotHeight) >> 1;

  for (let row = 0; row < rows; row++) {
    for (const [column, cell] of dots[row].entries()) {
      for (let y = 0; y < lastRowHeight; y++) {
        // Glass that is 8 dots high shows the last rows of a tall glyph at the top of the cell beneath.
        const bits = cell[y] | (dots[row - 1]?.[column][y + CELL_DOT_ROWS] ?? 0);
        for (let x = 0; x < 5; x++) {
          const [dotLeft, dotTop] = [left + column * cellPitchX + x * pitchX, top + row * cellPitchY + y * pitchY];
          canvas.rectangle(dotLeft, dotTop, dotWidth, dotHeight, bits & (0x10 >> x) ? LIT : UNLIT);
        }
      }
    }
  }
}
