import { isAxe033 } from '../board/axe033-wiring.js';
import { resolveClock } from '../board/config.js';
import { parseSetting } from '../board/setting-error.js';
import { type BoardSettings, mergeSettings } from '../board/settings.js';
import { parseWiring } from '../board/wiring.js';
import { UsageError } from '../core/errors.js';
import { AXE033_ADDRESS, BAUD } from '../devices/axe033/protocol.js';
import type { PinUse } from '../picaxe/compilation.js';
import { portPinName } from '../picaxe/names.js';
import { CYCLE_NS, I2C_PINS } from '../picaxe/runtime.js';

const I2C_BUS = `sda=${I2C_PINS.sda},scl=${I2C_PINS.scl}`;
/** C.0, which the datasheet's circuit joins to OUT. */
const ALARM_INPUT = 8;

function impliedWiring({ serouts, i2cAddresses, read, driven }: PinUse, given: BoardSettings): string {
  const serout = serouts.find(({ baud }) => baud.rate === BAUD) ?? serouts[0];
  if (!serout || i2cAddresses.includes(AXE033_ADDRESS)) return I2C_BUS;
  const out = portPinName(ALARM_INPUT);
  const switches = [...(given.press ?? []), ...(given.hold ?? []), ...Object.values(given.buttons ?? {})];
  const isFree = serout.pin !== ALARM_INPUT && !switches.some((text) => text.toUpperCase().startsWith(out));
  return `in=${portPinName(serout.pin)}${isFree && read & ~driven & (1 << ALARM_INPUT) ? `,out=${out}` : ''}`;
}

/** The user's settings, over the board that a BASIC program implies. */
export function withBasicBoard(use: PinUse, given: BoardSettings): BoardSettings {
  if (resolveClock(given).cycleNs !== CYCLE_NS) {
    throw new UsageError(
      "PICAXE BASIC's pauses and baud rates are compiled for 12MHz and 12 clocks a cycle; leave out xtal and clocks-per-cycle",
    );
  }
  // A PICAXE starts as soon as it has power.
  const implied: BoardSettings = { resetDelay: '0ms' };
  if ((given.module?.trim().toLowerCase() ?? 'axe033') === 'axe033') implied.wiring = impliedWiring(use, given);
  const wiring = parseSetting('wiring', given.wiring ?? implied.wiring ?? 'none', parseWiring);
  if (isAxe033(wiring)) implied.module = 'axe033';
  if (use.i2c && wiring.kind === 'axe033-serial' && !wiring.noClock) implied.attach = [`ds1307:${I2C_BUS}`];
  return mergeSettings(implied, given);
}
