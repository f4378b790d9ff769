import { createHash } from 'node:crypto';
import { describe, expect, test } from 'vitest';
import { hexString } from '../../src/core/format.js';
import { load } from '../../src/index.js';
import { lcd51 } from '../helpers/cli.js';
import { expectedOf, noShared, sharedPath } from '../helpers/shared.js';

/** What is true of each, as docs/diagnostics.md explains. */
const SAMSUNG_STYLE = ['reset-strobe', 'power-on-wait', 'late-function-set'];

describe.skipIf(noShared).each([
  ['402a', SAMSUNG_STYLE],
  ['jm242a', SAMSUNG_STYLE],
  ['tc1602a', []],
])("the vendor's %s listing", (name, codes) => {
  test('assembles to the expected image', () => {
    const { size, sha256 } = expectedOf(name);
    const { bytes } = load(sharedPath(`vendor/${name}.asm`));
    expect([bytes.length, createHash('sha256').update(bytes).digest('hex')]).toEqual([size, sha256]);
  });

  test('shows the expected screens at the expected cycles', () => {
    const { wiring, hold, cycles, screens, cgram } = expectedOf(name);
    const flags = ['--module', name, '--wiring', wiring, '--for', `${cycles}cycles`, ...(hold ? ['--hold', hold] : [])];
    const result = JSON.parse(lcd51(['run', sharedPath(`vendor/${name}.asm`), ...flags, '--json']).stdout);
    const shown = result.screens.map(({ cycle, codes }) => ({
      cycle,
      rows: codes.map(hexString),
    }));
    expect(shown).toEqual(expect.arrayContaining(screens));
    expect(result.lcd.cgram.slice(0, cgram.length)).toBe(cgram);
    expect(result.diagnostics.map(({ code }) => code)).toEqual(codes);
  });
});
