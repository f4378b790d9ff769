import { readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT } from '../helpers/cli.js';
import { inTmux } from '../helpers/tmux.js';

test.each([
  ['xterm-256color', 'q'],
  ['tmux-256color', 'C-c'],
])('under %s the demo runs, is resized, and %s gives the terminal back', async (term, key) => {
  const { folder, tmux, shows, keys } = inTmux('demo 2>stderr', { term });
  const modes = () => tmux('display', '-p', '#{alternate_on} #{mouse_any_flag} #{cursor_flag}').trim();
  for (const text of ['running', 'Size:122X44X13.5', 'Source', 'Registers', 'Ports', /JB +BUTTON/]) await shows(text);
  expect(modes()).toBe('1 1 0');
  keys('p');
  await shows(/⢕⢕⠅⢕⢕⠅/);
  tmux('resize-window', '-x', '160', '-y', '48');
  await shows(/▀▄▀▄▀ ▀▄▀▄▀[\s\S]*Console/);
  keys(key);
  await shows(/exit 0[\s\S]* icanon /);
  expect(modes()).toBe('0 0 1');
  expect(readFileSync(join(folder, 'stderr'), 'utf8')).toBe('');
});

test('saving reloads and keeps breakpoints, and an error shows in place', async () => {
  const source = readFileSync(join(ROOT, 'asm/tc1602a.asm'), 'utf8');
  const { folder, shows, keys } = inTmux("debug my.asm --ex 'break 31' --ex continue", { files: { 'my.asm': source } });
  const save = (text) => {
    writeFileSync(join(folder, 'next'), text);
    renameSync(join(folder, 'next'), join(folder, 'my.asm'));
  };
  await shows(/Vatronix TC1602A[\s\S]*● 31▶/);
  save(source.replace('ACALL   INIT', 'ACALL   INTI'));
  await shows(/not assembled[\s\S]*ACALL +INTI.*\n.*╰ .*INTI/);
  save(`; one more line\n${source.replace("'Vatronix TC1602A'", "'Saved & reloaded'")}`);
  await shows(/Reloaded/);
  keys('c');
  await shows(/Saved & reloaded[\s\S]*● 32▶/);
});
