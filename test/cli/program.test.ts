import { expect, test } from 'vitest';
import { lcd51, scratch } from '../helpers/cli.js';

test('demo prints the screens of the TC1602A when there is no terminal, and presses its button', () => {
  const { stdout } = lcd51(['demo'], scratch());
  expect(stdout).toContain('Vatronix TC1602A');
  expect(stdout).toContain('∞'.repeat(16));
});

test('list names modules, controllers, ROMs and demos', () => {
  const { stdout } = lcd51(['list']);
  for (const name of ['tc4004', 'st7066u', 'a02', 'backpack']) expect(stdout).toContain(name);
});

test("every command's help has examples", () => {
  const commands = [...lcd51(['--help']).stdout.matchAll(/^ {2}(?!help)([a-z]+) /gm)].map(([, name]) => name);
  expect(commands).toEqual(expect.arrayContaining(['asm', 'run', 'demo', 'list']));
  for (const name of commands) expect(lcd51([name, '--help']).stdout).toContain(`Examples:\n  lcd51 ${name}`);
});
