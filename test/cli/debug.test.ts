import { describe, expect, test } from 'vitest';
import { lcd51, ROOT, scratch } from '../helpers/cli.js';
import { noShared, sharedPath } from '../helpers/shared.js';

const batch = (args, commands, cwd = ROOT) =>
  lcd51(['debug', ...args, '--batch', ...commands.flatMap((command) => ['--ex', command])], cwd);

test('--batch runs its commands with no screen', () => {
  const { status, stdout, stderr } = batch(
    ['asm/tc1602a.asm'],
    ["break WRD if A == 'V'", 'continue', 'print A', 'delete', 'continue', 'screen'],
  );
  expect([status, stderr]).toEqual([0, '']);
  expect(stdout).toContain('\nA = 0x56 (86)\n');
  expect(stdout).toContain('│ Vatronix TC1602A │');
});

test('a wrong command is named, the rest still run, and quit ends them', () => {
  const { status, stdout, stderr } = batch(['asm/tc1602a.asm'], ['brake WRD', 'print SP', 'quit', 'print PC']);
  expect([status, stdout]).toEqual([2, 'SP = 0x07 (7)\n']);
  expect(stderr).toContain("unknown command 'brake'; did you mean 'break'?");
});

test('without a terminal it says what to use instead', () => {
  const { status, stdout, stderr } = lcd51(['debug', 'asm/tc1602a.asm']);
  expect([status, stdout]).toEqual([2, '']);
  expect(stderr).toMatch(/needs a terminal.*--batch.*lcd51 run/);
});

test('source that does not assemble exits with 1, and escape bytes in source stay text', () => {
  const folder = scratch({ 'bad.asm': ' MOVE A,#1', 'odd.asm': ' NOP ; \x1b[2J\n SJMP $' });
  expect(batch(['bad.asm'], ['step'], folder).status).toBe(1);
  expect(batch(['odd.asm'], ['backtrace'], folder).stdout).toBe('#0  odd.asm:1: NOP ; ␛[2J\n');
});

describe.skipIf(noShared)('the vendor image, with no flags', () => {
  test('who names addresses', () => {
    const { status, stdout } = batch([sharedPath('vendor/tc1602a.hex')], ['continue 1s', 'who 1 1', 'print A']);
    expect(status).toBe(0);
    expect(stdout).toMatch(/Row 1, column 1: Write 56h 'V'.*\n#0 {2}0x[\dA-F]{4}: CLR P3\.5\n#1 .*CALL/);
  });
});
