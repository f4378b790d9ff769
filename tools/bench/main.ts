// Measures lcd51 beside ucsim, as whole processes. docs/performance.md has the method. Arguments pick rows by name.
import { deepStrictEqual } from 'node:assert';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { tableLines } from '../../src/render/table.js';
import { compileC } from '../sdcc.js';
import { runUcsim } from '../ucsim.js';
import { execute, lcd51, peakMegabytes, ROOT, race } from './measure.js';

type Row = [work: string, measured: string, target: string, met: boolean];

const folder = mkdtempSync(join(tmpdir(), 'lcd51-bench-'));
process.on('exit', () => rmSync(folder, { recursive: true }));

const bareNode = (): unknown => execute(process.execPath, ['-e', '0']);
const runJson = (args: string[]) => JSON.parse(lcd51(['run', ...args, '--json']).stdout);

const compile = (source: string, rounds: number) =>
  compileC(join(ROOT, `tools/bench/${source}.c`), join(folder, `${source}-${rounds}`), [`-DROUNDS=${rounds}`]);

function speedRow(work: string, target: number, ours: () => number, theirs: () => number): Row {
  const [ourRate, theirRate] = race([ours, theirs]).map(({ result, seconds }) => result / seconds / 1e6);
  const ratio = ourRate / theirRate;
  const measured = `${ratio.toFixed(0)}x ucsim (${ourRate.toFixed(0)} and ${theirRate.toFixed(1)} M cycles/s)`;
  return [work, measured, `${target}x`, ratio >= target];
}

function computeRow(work: string, target: number, source: string, inDebugger = false): Row {
  const [short, long] = [compile(source, 40), compile(source, 800)];
  const toDone = ({ image, done }: typeof short) =>
    runJson([image, '--wiring', 'none', '--until-address', `${done}`, '--for', '1h']);
  const resultOf = ({ cpu }: { cpu: { iram: string } }): string => cpu.iram.slice(0x70 * 2, 0x72 * 2);
  const expected = toDone(short);
  const theirs = (): number => {
    const { cycles, iram } = runUcsim(short.image, short.done);
    deepStrictEqual(resultOf(expected), Buffer.from(iram.slice(0x70, 0x72)).toString('hex'));
    // With a timer that its handler reloads, the count depends on each interrupt's latency.
    if (source === 'mix') deepStrictEqual(expected.cycles, cycles);
    return cycles;
  };
  const debug = (): number => {
    const commands = [`break 0x${long.done.toString(16)}`, 'continue', 'print cycles'].flatMap((each) => [
      '--ex',
      each,
    ]);
    return Number(
      /cycles = \S+ \((\d+)\)/.exec(
        lcd51(['debug', long.image, '--wiring', 'none', '--batch', ...commands]).stdout,
      )?.[1],
    );
  };
  return speedRow(work, target, inDebugger ? debug : () => toDone(long).cycles, theirs);
}

function demoRow(): Row {
  const theirs = (): number => runUcsim(join(ROOT, 'roms/402a.hex'), { steps: 5e6 }).cycles;
  const { cycles, pc, iram } = runUcsim(join(ROOT, 'roms/402a.hex'), { steps: 1e6 });
  const { cpu } = runJson(['asm/402a.asm', '--for', `${cycles}cycles`]);
  deepStrictEqual([cpu.pc, cpu.iram], [pc, Buffer.from(iram).toString('hex')]);
  return speedRow(
    'The 402A demo with its LCD, for an hour',
    500,
    () => runJson(['asm/402a.asm', '--for', '1h']).cycles,
    theirs,
  );
}

function startRows(): Row[] {
  const toText = (firmware: string, text: string) => () => lcd51(['run', firmware, '--until-text', text]);
  const jobs = [
    toText('asm/402a.asm', '█'.repeat(40)),
    toText('asm/tc1602a.asm', 'X13.5'),
    toText('roms/tc1602a.hex', 'X13.5'),
  ];
  const [nodeMs, timedMs, polledMs, detectedMs] = race([bareNode, ...jobs], 4).map(({ seconds }) =>
    Math.round(seconds * 1000),
  );
  const row = (work: string, ms: number): Row => [
    work,
    `${(ms / nodeMs).toFixed(1)}x node -e 0 (${ms} and ${nodeMs} ms)`,
    '3x',
    ms <= 3 * nodeMs,
  ];
  return [
    row('The 402A demo to its first screen', timedMs),
    row('The TC1602A demo, which polls', polledMs),
    [
      'The same from a bare HEX, with detection',
      `${detectedMs - polledMs} ms more`,
      '300 ms',
      detectedMs - polledMs < 300,
    ],
  ];
}

/** Sixteen bytes a block, with labels, expressions and generic jumps in both directions. */
function writeProgram(bytes: number): string {
  const blocks = Math.floor(bytes / 16);
  const block = (index: number): string =>
    `L${index}: MOV A,#(${index} * 3 + 1) AND 0FFH ; a comment\n ADD A,R${index % 8}\n MOV DPTR,#L${(index * 7) % blocks}\n` +
    ` CJNE A,#10,$+3\n LCALL L${(index * 31) % blocks}\n JMP L${(index + 1) % blocks}\n DB ${index % 256},0\n`;
  const path = join(folder, `${bytes}.asm`);
  writeFileSync(path, Array.from({ length: blocks }, (_, index) => block(index)).join(''));
  return path;
}

function assemblerRows(): Row[] {
  const assembling = (bytes: number) => {
    const path = writeProgram(bytes);
    return () => lcd51(['asm', path]);
  };
  const [node, tenth, whole] = race([bareNode, assembling(6552), assembling(65_520)], 2).map(({ seconds }) => seconds);
  const growth = (whole - node) / (tenth - node);
  return [
    [
      'Assembling 64 KB',
      `${(whole / node).toFixed(1)}x node -e 0 (${(whole * 1000).toFixed(0)} ms)`,
      '10x',
      whole / node < 10,
    ],
    ['The same against a tenth of it', `${growth.toFixed(1)}x, beyond node -e 0`, '10x', growth <= 10],
  ];
}

function memoryRow(): Row {
  const [hour, tenHours] = ['1h', '10h'].map((time) => peakMegabytes(['run', 'asm/402a.asm', '--for', time]));
  const measured = `${hour.toFixed(0)} MB and ${tenHours.toFixed(0)} MB`;
  return ['Memory for one hour and for ten', measured, '150 MB, flat', tenHours < 150 && tenHours < hour * 1.1];
}

function historyRows(): Row[] {
  const results = ['asm/402a.asm', 'tools/bench/compute.asm'].map((firmware) =>
    JSON.parse(execute(process.execPath, [...process.execArgv, 'tools/bench/history.ts', firmware]).stdout),
  );
  const [megabytes, medianMs, slowestMs] = ['peakMegabytes', 'medianMs', 'slowestMs'].map((key) =>
    Math.max(...results.map((each) => each[key])),
  );
  return [
    ['Memory in the debugger after an hour', `${megabytes.toFixed(0)} MB`, '200 MB', megabytes < 200],
    [
      'A step back in that hour',
      `${medianMs.toFixed(0)} ms, and ${slowestMs.toFixed(0)} ms at worst`,
      '50 ms',
      slowestMs < 50,
    ],
  ];
}

const SUITES: Record<string, () => Row[]> = {
  compute: () => [computeRow('Compute-bound C', 50, 'mix')],
  timer: () => [computeRow('The same with a 1 kHz interrupt', 40, 'mix-timer')],
  demo: () => [demoRow()],
  debugger: () => [computeRow('In the debugger, with history and a breakpoint', 15, 'mix', true)],
  start: startRows,
  assembler: assemblerRows,
  memory: () => [memoryRow()],
  history: historyRows,
};

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(SUITES);
const rows = names.flatMap((name) => {
  if (!SUITES[name]) throw new Error(`no such row: ${name}; use ${Object.keys(SUITES).join(', ')}`);
  console.error(`measuring ${name}`);
  return SUITES[name]();
});
console.log(`Node ${process.version}, ${cpus().length} x ${cpus()[0].model}`);
const cells = rows.map(([work, measured, target, met]) => [work, measured, target, met ? 'met' : 'MISSED']);
console.log(tableLines([['Work', 'Measured', 'Target', ''], ...cells]).join('\n'));
