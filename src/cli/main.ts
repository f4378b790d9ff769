import { CommanderError } from 'commander';
import { FirmwareError, UsageError } from '../core/errors.js';
import { printDiagnostics, printError, watchStreams } from './output.js';
import { createProgram } from './program.js';

function exitCodeFor(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  if (error instanceof FirmwareError) {
    printDiagnostics(error.diagnostics);
    return 1;
  }
  if (!(error instanceof UsageError)) throw error;
  printError(error.message);
  return 2;
}

async function main(): Promise<void> {
  watchStreams();
  const [first = ''] = process.argv.slice(2);
  // No command has a dot in its name, so this is a file whose command was left out.
  if (/^[^-].*\.\w+$/s.test(first)) {
    const command = /\.test\.toml$/i.test(first) ? 'test' : 'run';
    throw new UsageError(`unknown command '${first}'; did you mean 'lcd51 ${command} ${first}'?`);
  }
  await createProgram().parseAsync();
}

main().catch((error) => {
  process.exitCode = exitCodeFor(error);
});
