import { FirmwareError, UsageError } from '../core/errors.js';
import type { Firmware } from '../image/firmware.js';
import { Assembly } from './assembly.js';
import { dialectOf } from './dialect.js';
import { findListing } from './document.js';
import { ExpressionParser } from './expression.js';
import { hintAtMissingPage } from './hints.js';
import { NAME_PATTERN, Tokens } from './lexer.js';
import { LIMITS } from './limits.js';
import { buildFirmware } from './output.js';
import { preprocess } from './preprocessor.js';
import { type ReadInclude, readSource, type Source } from './reader.js';
import { Fault } from './report.js';
import { isDocument, type SourceFile, type SourceLine } from './source.js';
import { parseStatement } from './statement.js';

export interface AssembleOptions {
  /** The main file's name, in diagnostics and in `sources`. A `.txt` or `.md` is searched for its program. */
  name?: string;
  /** Without it, only the built-in register files can be included. */
  readInclude?: ReadInclude;
  /** Names for `IF`, `#if` and expressions. */
  defines?: Record<string, string | number>;
  /** What a generic `JMP` or `CALL` becomes. By default, what the source's own assembler would make of it. */
  jumps?: 'shortest' | 'intel';
}

/** Assembles a program. If there is any error, throws a `FirmwareError` that holds all of the diagnostics. */
export function assembleSource(source: Source, options: AssembleOptions = {}): Firmware {
  const { name = 'source.asm', readInclude, defines = {}, jumps } = options;
  const whole = readSource(name, source);
  const { file, notes } = isDocument(name) ? findListing(whole) : { file: whole, notes: [] };
  const dialect = dialectOf(file);
  const assembly = new Assembly({ ...dialect, jumps: jumps ?? dialect.jumps }, readInclude);
  const { report, evaluator, symbols } = assembly;

  for (const [key, value] of Object.entries(defines)) predefine(assembly, file, key, String(value));
  readProgram(assembly, file);
  for (const define of assembly.lateDefinitions) define();
  assembly.layout.settle();
  evaluator.setReporting(true);
  for (const definition of symbols.definitions) evaluator.valueOfName(definition);
  for (const check of assembly.finalChecks) check();
  const firmware = buildFirmware(assembly, name);

  firmware.diagnostics = [...notes, ...report.diagnostics()];
  if (isDocument(name)) hintAtMissingPage(firmware.diagnostics);
  if (report.errors > 0) throw new FirmwareError(firmware.diagnostics);
  return firmware;
}

function readProgram(assembly: Assembly, file: SourceFile): void {
  const { reader, report, program, conditionals, parsedLines } = assembly;
  reader.openFile(file);
  for (let next = reader.next(); next; next = reader.next()) {
    const line = next;
    const known = conditionals.active ? parsedLines.get(line.text) : undefined;
    if (known) program.add(known, line, 1);
    else report.attempt(line, () => readLine(assembly, line));
    if (program.leastBytes > LIMITS.codeBytes) {
      report.refuse(line, 'the program is over twice the size of code memory, 64 KB');
    }
  }
}

function readLine(assembly: Assembly, line: SourceLine): void {
  if (preprocess(assembly, line)) return;
  const text = assembly.defines.apply(line.text, line);
  if (text !== line.text) assembly.reader.charge(Object.assign(line, { text, rewritten: true }));
  parseStatement(assembly, line);
}

/** A value becomes a name that matches in any letter case. Other text, such as a string, becomes a `#define`. */
function predefine(assembly: Assembly, file: SourceFile, name: string, text: string): void {
  const { symbols, evaluator, report } = assembly;
  if (!new RegExp(`^${NAME_PATTERN}$`).test(name)) throw new UsageError(`cannot define '${name}': it is not a name`);
  const key = name.toUpperCase();
  const line = { text, file, number: 1, via: [], order: 0, rewritten: true };
  const tokens = new Tokens(text);
  try {
    const expression = tokens.peek().kind !== 'string' && new ExpressionParser(assembly, line, tokens).expression();
    const value = expression && tokens.atEnd ? evaluator.value(expression, line) : Number.NaN;
    if (expression && !Number.isNaN(value)) {
      symbols.predefined.set(key, { kind: evaluator.kind(expression), value });
      assembly.finalChecks.push(() => {
        const own = symbols.defined(key)?.line;
        const message = `this replaces the value that was given for ${name}`;
        if (own) report.warning(own, new Fault('define-replaced', message, undefined, `put it inside IFNDEF ${name}`));
      });
      return;
    }
  } catch (fault) {
    if (!(fault instanceof Fault)) throw fault;
    if (fault.code === 'bad-number') throw new UsageError(`cannot define ${name}: ${fault.message}`);
  }
  assembly.defines.define(`${name} ${text}`);
}
