import { distance } from 'fastest-levenshtein';
import type { Diagnostic } from '../core/diagnostic.js';
import { closest } from '../core/suggest.js';
import type { Assembly } from './assembly.js';
import type { Token } from './lexer.js';
import { MNEMONICS, REGISTERS } from './operands.js';
import { Fault } from './report.js';
import { isDocument, type SourceLine } from './source.js';
import type { Name } from './symbols.js';

/** Looking for a likely spelling reads every name, so it stops once the errors are past reading. */
const MAX_SUGGESTIONS = 50;

export function pasteHint({ reader }: Assembly): string | undefined {
  const [mainFile] = reader.files.keys();
  if (isDocument(mainFile)) return undefined;
  return 'if this was pasted from a PDF, save it as .txt: page headers and wrapped comments are then mended';
}

/** Said once, at the last name that a document leaves undefined. */
export function hintAtMissingPage(diagnostics: readonly Diagnostic[]): void {
  const last = diagnostics.findLast(({ code }) => code === 'undefined-symbol');
  const hint = 'is a page of the listing missing? One that a PDF holds as a picture is not copied with its text';
  if (last) last.hints = [...(last.hints ?? []), hint];
}

function suggestion({ report }: Assembly, word: string, candidates: () => Iterable<string>): string | undefined {
  const guess = report.errors < MAX_SUGGESTIONS && word.length > 2 && closest(word, candidates());
  if (!guess) return undefined;
  const [typed, meant] = [word.toUpperCase(), guess.toUpperCase()];
  if (typed[0] !== meant[0] && distance(typed, meant) > 1) return undefined;
  // TAB2 is no slip for TAB7: it is the next of a series.
  const series = (name: string) => name.replace(/\d+/g, '0');
  return series(meant) !== series(typed) ? `did you mean ${guess}?` : undefined;
}

function missingFileHint({ missingFiles }: Assembly): string | undefined {
  if (missingFiles.size === 0) return undefined;
  return `it may be defined in ${[...missingFiles].join(' or ')}, which was not found: put that beside the source, or use -I`;
}

export function undefinedNameFault(assembly: Assembly, { key, text }: Name, column: number, line: SourceLine): Fault {
  const { symbols, reader } = assembly;
  const fault = (...hints: (string | undefined)[]) =>
    new Fault('undefined-symbol', `'${text}' is not defined`, column, ...hints);
  if (REGISTERS.has(key)) return new Fault('bad-operand', `register ${key} cannot be used as a value`, column);
  const digits = key.replaceAll('O', '0');
  if (/^[\dA-F]{1,4}H$/.test(digits)) {
    const number = `${line.text[column - 2] === '#' ? '#' : ''}${digits[0] > '9' ? '0' : ''}${digits}`;
    return fault(`did you mean ${number}? A number starts with a digit`, missingFileHint(assembly));
  }
  const late = assembly.report.errors < MAX_SUGGESTIONS && reader.definedLater(key);
  if (late) return fault(late);
  const names = () => [...symbols.definitions.map((name) => name.text), ...symbols.predefined.keys(), ...REGISTERS];
  return fault(missingFileHint(assembly), suggestion(assembly, text, names));
}

/** Instructions of other processors that people write from habit. */
const HABITS: Record<string, string> = {
  SUB: 'SUBB',
  SET: 'SETB',
  CMP: 'CJNE',
  JNE: 'CJNE',
  AND: 'ANL',
  OR: 'ORL',
  XOR: 'XRL',
};

export function unknownWordFault(assembly: Assembly, word: Token, directives: Iterable<string>, next?: Token): Fault {
  const { text, key, column } = word;
  const fault = (...hints: (string | undefined)[]) =>
    new Fault('unknown-instruction', `'${text}' is not an instruction, a directive or a macro`, column, ...hints);
  if (Object.hasOwn(HABITS, key)) return fault(`did you mean ${HABITS[key]}?`);
  const words = () => [...MNEMONICS, ...directives, ...[...assembly.macros.values()].map((macro) => macro.name)];
  const guess = suggestion(assembly, text, words);
  const label = !next && `if it is a label, write ${text}:`;
  return fault(
    guess,
    missingFileHint(assembly),
    label || undefined,
    guess || assembly.missingFiles.size ? undefined : pasteHint(assembly),
  );
}
