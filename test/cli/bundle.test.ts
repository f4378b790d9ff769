import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { runJson } from '../../src/cli/run/json.js';
import { toBinary } from '../../src/image/binary.js';
import { lcd51, ROOT, scratch } from '../helpers/cli.js';
import { machineFor } from '../helpers/machine.js';
import { everyOpcodeProgram } from '../helpers/random-program.js';

test("V8 takes the build's cache of the command, without which every start is slow", () => {
  const script = `const read = require('fs').readFileSync;
    new (require('vm').Script)(read('dist/cli.js', 'latin1'), { cachedData: read('dist/cli.cache') }).cachedDataRejected`;
  expect(spawnSync(process.execPath, ['-p', script], { cwd: ROOT, encoding: 'utf8' }).stdout).toContain('false');
});

test('the translator, which works on the text of the bundle, agrees there with the interpreter on every opcode', () => {
  const { firmware, end } = everyOpcodeProgram(1);
  firmware.code.set([0x02, 0, 0], end);
  const plain = machineFor(firmware, {}, { fastPaths: false });
  plain.mcu.run(5_000_000);

  const folder = scratch({ 'all.bin': toBinary(firmware) });
  const { cycles, cpu } = JSON.parse(
    lcd51(['run', 'all.bin', '--wiring', 'none', '--for', '5s', '--json'], folder).stdout,
  );
  expect(runJson(plain, 'time', [])).toMatchObject({ cycles, cpu });
});
