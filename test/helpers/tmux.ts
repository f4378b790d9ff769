import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, onTestFinished, vi } from 'vitest';
import { BIN, scratch } from './cli.js';

/** The built command in a tmux server of its own. `args` is for the shell. */
export function inTmux(args, { term = 'tmux-256color', files = {} } = {}) {
  const folder = scratch(files);
  const tmux = (...command) =>
    execFileSync('tmux', ['-u', '-S', join(folder, 'socket'), '-f', '/dev/null', ...command], { encoding: 'utf8' });
  const script = `trap : INT; TERM=${term} '${process.execPath}' '${BIN}' ${args}; echo "exit $?"; stty -a; sleep 60`;
  tmux('new-session', '-d', '-x', '80', '-y', '24', '-c', folder, script);
  onTestFinished(() => void tmux('kill-server'));
  const shows = (text) =>
    vi.waitFor(() => expect(tmux('capture-pane', '-p')).toMatch(text), { timeout: 30_000, interval: 100 });
  return { folder, tmux, shows, keys: (...keys) => tmux('send-keys', ...keys) };
}
