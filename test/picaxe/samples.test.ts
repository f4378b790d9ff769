import { readdirSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { alarmSeconds, basicMachine } from '../helpers/basic.js';
import { codesOf, rowsOf, runOn, watchPin } from '../helpers/machine.js';
import { noShared, sharedPath, sharedText } from '../helpers/shared.js';

const HOUR = 3600;
const BUZZER = 15;

/** A sample at reset, on a board that has run the earlier ones. */
function powerUp(name, ...earlier) {
  let saved = {};
  const machineOf = (each) => basicMachine(sharedText(`vendor/axe033/${each}.bas`), { saved });
  for (const each of earlier) saved = runOn(machineOf(each), '3s').savedState();
  return machineOf(name);
}

const screensOf = ({ lcd }) => lcd.screens.list().screens.map((screen) => lcd.text(screen).map((row) => row.trimEnd()));

describe.skipIf(noShared)("the AXE033 datasheet's samples", () => {
  it('raise no diagnostic, but for the one that does not wait', () => {
    const names = readdirSync(sharedPath('vendor/axe033')).map((file) => file.replace('.bas', ''));
    expect(names).toHaveLength(16);
    for (const name of names) {
      const machine = runOn(powerUp(name, 'set-clock'), '40s');
      expect(codesOf(machine), name).toEqual(name === 'serout-only' ? ['axe033-busy'] : []);
    }
  });

  it('are warned of their slips', () => {
    const slips = (name) => powerUp(name).firmware.diagnostics.map(({ line, severity }) => `${severity} ${line}`);
    expect(slips('i2c-alarm-clock')).toEqual(['warning 2', 'warning 6']);
    expect(slips('i2c-set-clock')).toEqual(['warning 2']);
    expect(slips('serial-hello')).toEqual(['warning 1']);
    expect(slips('scores')).toEqual([]);
  });

  it.each(['serial-hello', 'i2c-hello'])('%s says hello', (name) => {
    expect(rowsOf(runOn(powerUp(name)))).toEqual(['Hello!123', '']);
  });

  it('serout-only loses its five bytes', () => {
    const machine = runOn(powerUp('serout-only'));
    expect(rowsOf(machine)).toEqual(['', '']);
    expect(machine.diagnostics()).toMatchObject([{ line: 1, count: 5 }]);
  });

  it('set-clock shows DATA SET, then the time', () => {
    const screens = screensOf(runOn(powerUp('set-clock')));
    expect([screens[0], screens.at(-1)]).toEqual([
      ['DATA SET', ''],
      ['', '25/12/01 22:00'],
    ]);
  });

  it.each(['show-message', 'show-clock'])('%s shows what was stored, and the running time', (name) => {
    expect(screensOf(runOn(powerUp(name, 'store-messages', 'set-clock'), '61s'))).toEqual([
      ['Player 1=', '25/12/01 22:00'],
      ['Player 1=', '25/12/01 22:01'],
    ]);
  });

  it('scores counts by one and by two', () => {
    const screens = screensOf(runOn(powerUp('scores', 'store-messages'), '4s'));
    expect(screens.slice(0, 6)).toEqual([0, 1, 2, 3, 4, 5].map((n) => [`Player 1=${n}`, `Player 2=${2 * n}`]));
  });

  it('i2c-set-clock sets the chip that serial mode shows', () => {
    expect(rowsOf(runOn(powerUp('show-clock', 'i2c-set-clock'), '1s'))[1]).toBe('25/12/03 11:59');
  });

  it('i2c-alarm-clock sounds the buzzer once, for 20 s, in the minute of 07:00', () => {
    const machine = runOn(powerUp('i2c-alarm-clock', 'i2c-set-clock'), '1ms');
    const changes = watchPin(machine, BUZZER);
    runOn(machine, '1145min');
    // The clock stood at 11:59:03 when this run began.
    const sevenOClock = 19 * HOUR + 57;
    expect(changes.map(([, level]) => level)).toEqual([1, 0]);
    expect(changes[0][0]).toBeGreaterThan(sevenOClock);
    expect(changes[0][0]).toBeLessThan(sevenOClock + 31);
    expect(changes[1][0] - changes[0][0]).toBeCloseTo(20, 2);
  });

  /** set-clock starts the clock at 22:00:00 on 25/12/01, 0.58 s into a run of 3 s. */
  const near = (...seconds) => seconds.map((each) => expect.closeTo(each - 2.42, 1));

  it('alarm-daily rings at 07:30', () => {
    expect(alarmSeconds(runOn(powerUp('alarm-daily', 'set-clock'), '48h'))).toEqual(near(9.5 * HOUR, 33.5 * HOUR));
  });

  it('alarm-monthly rings at midnight on the first of January, February and March', () => {
    const days = [6, 6 + 31, 6 + 31 + 28].map((day) => (2 + 24 * day) * HOUR);
    expect(alarmSeconds(runOn(powerUp('alarm-monthly', 'set-clock'), '1600h'))).toEqual(near(...days));
  });

  it.each([
    ['alarm-30-seconds', 30],
    ['alarm-10-minutes', 600],
    ['alarm-2-hours', 2 * HOUR],
  ])('%s rings at its interval, and again from the next power-on', (name, interval) => {
    for (const machine of [powerUp(name, 'set-clock'), powerUp('serial-hello', 'set-clock', name)]) {
      const [first, ...later] = alarmSeconds(runOn(machine, `${3 * interval + 5}s`));
      expect(Math.abs(first - interval)).toBeLessThan(2);
      expect(later).toEqual([1, 2].map((count) => expect.closeTo(first + count * interval, 5)));
    }
  });

  it('alarm-off ends the ringing', () => {
    expect(alarmSeconds(runOn(powerUp('alarm-off', 'set-clock', 'alarm-30-seconds'), '1h'))).toEqual([]);
  });
});
