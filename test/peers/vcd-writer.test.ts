import { execFileSync } from 'node:child_process';
import { expect, it } from 'vitest';
import { VcdWriter } from '../../src/render/vcd.js';
import { scratch } from '../helpers/cli.js';

it('sigrok reads every sample of each wire', () => {
  let text = '';
  const signals = [
    { name: 'E', initial: 1 },
    { name: 'RS', initial: 0 },
  ];
  const writer = new VcdWriter(signals, 1000, (chunk) => {
    text += chunk;
  });
  writer.change(2000, 0, 0);
  writer.change(4000, 1, 1);
  writer.end(8000);
  const options = { cwd: scratch({ 'a.vcd': text }), encoding: 'utf8' };
  const output = execFileSync('sigrok-cli', ['-i', 'a.vcd', '-I', 'vcd', '-O', 'bits'], options);
  expect(output).toContain('at 1 MHz');
  expect(output.match(/\S+:[01]+/g)).toEqual(['E:11000000', 'RS:00001111']);
});
