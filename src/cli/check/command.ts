import { describeGoals, type StopSettings } from '../../board/run.js';
import type { Diagnostic } from '../../core/diagnostic.js';
import { type CornerResult, check } from '../../verify/check/check.js';
import type { CornerName } from '../../verify/check/corners.js';
import { detectionJson } from '../detection.js';
import { type BoardFlags, openBoard } from '../open-board.js';
import { printDiagnostics, printError } from '../output.js';
import { Progress } from '../progress.js';
import { checkJson } from './json.js';
import { cornerTitle, reportLines } from './report.js';

interface CheckFlags extends BoardFlags, StopSettings {
  json?: boolean;
}

/** Each fault once, in the words of the first corner that has it, and with the corners that do. */
function acrossCorners(corners: CornerResult[]): Diagnostic[] {
  const faults = new Map<string, { diagnostic: Diagnostic; titles: string[] }>();
  for (const { run } of corners) {
    for (const diagnostic of run.diagnostics) {
      const key = [diagnostic.code, diagnostic.address, diagnostic.callers?.map(({ address }) => address)].join();
      const fault = faults.get(key) ?? { diagnostic, titles: [] };
      fault.titles.push(cornerTitle(run.name));
      faults.set(key, fault);
    }
  }
  return [...faults.values()].map(({ diagnostic, titles }) => ({
    ...diagnostic,
    hints: [...(diagnostic.hints ?? []), `${titles.length > 1 ? 'corners' : 'corner'}: ${titles.join(', ')}`],
  }));
}

export function checkCommand(path: string, flags: CheckFlags): void {
  const { firmware, settings, config, detection } = openBoard(path, flags);
  const progress = new Progress();
  const onProgress = (corner: CornerName, cycles: number, limit: number): void =>
    progress.show(config.clock, cycles, limit, `${cornerTitle(corner)} corner`);
  const result = check({ firmware, settings, config, stop: flags, onProgress }, detection.found.wiring === undefined);
  progress.clear();
  const { passed, corners, blank } = result;
  process.exitCode = passed ? 0 : 1;

  const diagnostics = acrossCorners(corners);
  printDiagnostics([...diagnostics.filter(({ severity }) => severity !== 'note'), ...(blank ? [blank] : [])]);
  if (corners.length === 0) printError('there is nothing to check: the firmware drove no display properly in this run');
  if (corners.some(({ run }) => run.missed)) {
    printError(`${describeGoals(flags)} was not reached at every corner`);
  }
  if (flags.json) {
    const json = checkJson(result, config, [...firmware.diagnostics, ...diagnostics]);
    process.stdout.write(`${JSON.stringify({ ...json, detection: detectionJson(detection) })}\n`);
  } else if (corners.length > 0) process.stdout.write(`${reportLines(result, path).join('\n')}\n`);
}
