import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { hexString } from '../../src/core/format.js';
import { Board, load } from '../../src/index.js';
import { lcd51, ROOT } from '../helpers/cli.js';
import { expectedOf, noShared } from '../helpers/shared.js';

const boardOf = (name, settings = {}) => new Board(load(join(ROOT, 'asm', `${name}.asm`)), settings);

describe.skipIf(noShared)("against the datasheets' programs", () => {
  it.each(['402a', 'jm242a', 'tc1602a'])('%s has the same wiring, CGRAM and screens, over and over', (name) => {
    const { wiring, hold, cgram, screens } = expectedOf(name);
    const flags = ['--for', '11s', '--json', ...(hold ? ['--hold', hold] : [])];
    const result = JSON.parse(lcd51(['run', `asm/${name}.asm`, ...flags]).stdout);
    const shown = result.screens.filter(({ codes }) => codes.flat().some((code) => code !== 0x20));
    const twice = [...screens, ...screens].map(({ rows }) => rows);
    expect(result.board.wiring).toBe(wiring);
    expect(result.lcd.cgram.slice(0, cgram.length)).toBe(cgram);
    expect(shown.slice(0, twice.length).map(({ codes }) => codes.map(hexString))).toEqual(twice);
  });
});

it('tc1602a is up within 200 ms, and steps once for a press that bounces', () => {
  const board = boardOf('tc1602a');
  board.run('200ms');
  expect(board.text).toEqual(['Vatronix TC1602A', 'Size:122X44X13.5']);
  for (const closed of [1, 1, 200, 1, 1]) {
    board.press('next', `${closed}ms`);
    board.run(`${closed + 2}ms`);
  }
  board.run('2s');
  expect(board.text).toEqual(['⓪'.repeat(16), '⓪'.repeat(16)]);
});

it('gfc0802b scrolls by one column a step, round both its text and the ring of DDRAM', () => {
  const board = boardOf('gfc0802b');
  board.run('40s');
  const text = 'GFC0802B  Two rows  Four data  '.repeat(4);
  const shown = board.screens.map((screen) => screen.text[0]).filter((row) => row.trim());
  expect(shown.slice(0, 90)).toEqual(Array.from({ length: 90 }, (_, step) => text.slice(step, step + 8)));
});

it('tc2004 animates its glyphs and fills its bar', () => {
  const board = boardOf('tc2004');
  board.run('200ms');
  expect([board.dots(1, 1)[2], board.dots(4, 1)[0]]).toEqual(['#####', '#....']);
  board.run('250ms');
  expect([board.dots(1, 1)[2], board.dots(4, 1)[0]]).toEqual(['.#.#.', '##...']);
  expect(board.text.slice(1, 3)).toEqual(['our rows of twenty, ', ` ②${'.'.repeat(18)}`]);
  expect(board.run({ untilText: `${'③'.repeat(19)}④`, for: '30s' })).toBe('text');
  expect(board.run({ untilText: `④${' '.repeat(19)}`, for: '2s' })).toBe('text');
});

describe('clock', () => {
  function afterTyping(keys) {
    const board = boardOf('clock', { press: Array.from(keys, (key, index) => `key:${key}@${index + 1}00ms+50ms`) });
    board.run(`${keys.length + 1}00ms`);
    return board;
  }

  it.each([
    ['*123456#', '12:34:56'],
    ['*0708099#', '07:08:09'],
    ['*19#', '19:00:00'],
    ['*3A24B36C5D9#', '23:59:00'],
    ['*09*', '12:00:00'],
  ])('keys %s give %s', (keys, time) => {
    expect(afterTyping(keys).text).toEqual([`    ${time}    `, '* sets the time ']);
  });

  it('passes midnight, on the glass and on the UART', () => {
    const board = afterTyping('*235958#');
    board.run('2s');
    expect(board.text[0].trim()).toBe('00:00:00');
    expect(board.serial).toBe('12:00:00\r\n23:59:58\r\n23:59:59\r\n00:00:00\r\n');
  });

  it('does not drift', () => {
    const board = boardOf('clock');
    board.run({ untilText: '12:00:01' });
    const start = board.cycles;
    board.run({ untilText: '12:02:01', for: '3min' });
    // One lost cycle a tick would make 12,000.
    expect(Math.abs(board.cycles - start - 120 * 921_600)).toBeLessThan(500);
  });
});

it('backpack keeps to the I2C timing of 100 kHz', () => {
  const board = boardOf('backpack');
  board.run('50ms');
  const edges = [];
  // At 12 MHz a machine cycle is a microsecond.
  for (let level = 1; edges.length < 1000; board.run('1cycles')) {
    if (board.pin('P1.1') !== level) edges.push(board.cycles);
    level = board.pin('P1.1');
  }
  expect(Math.min(...edges.slice(1).map((cycle, index) => cycle - edges[index]))).toBeGreaterThanOrEqual(5);
  expect(board.run({ untilText: 'Count: 10' })).toBe('text');
});
