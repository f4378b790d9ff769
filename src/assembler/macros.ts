import { grouped } from '../core/format.js';
import { splitArguments } from './arguments.js';
import type { Assembly } from './assembly.js';
import { ExpressionParser } from './expression.js';
import { NAME_PATTERN, type Token, Tokens } from './lexer.js';
import { LIMITS } from './limits.js';
import { Fault } from './report.js';
import type { SourceFile, SourceLine } from './source.js';

export interface Macro {
  name: string;
  /** In upper case. Absent for `mac`, whose arguments are `%0`, `%1` and so on. */
  parameters?: string[];
  locals: string[];
  body: SourceLine[];
}

const LABEL = `^\\s*(?:${NAME_PATTERN}\\s*:\\s*)?`;
const OPENS = new RegExp(
  `${LABEL}(?:(?:${NAME_PATTERN}\\s+)?\\.?MACRO|${NAME_PATTERN}\\s+MAC\\s*$|\\.?(?:REPT|TIMES|IRPC?))(?![\\w?$]|\\s*:|\\s+(?:EQU|DATA|SET)\\b)`,
  'i',
);
const CLOSES = new RegExp(`(${LABEL})\\.?(?:ENDM|ENDMAC|ENDMACRO|ENDR)\\s*$`, 'i');
const LOCAL = /^\s*LOCAL\s+([^:]*)$/i;
const WORD = `(?:\\d\\w*|${NAME_PATTERN})`;
const JOINED_WORDS = new RegExp(`&?${WORD}(?:&+${WORD})*&?`, 'g');
const STRING_OR_WORDS = new RegExp(`'[^']*'|"[^"]*"|${JOINED_WORDS.source}`, 'g');

function namesIn(list: string): string[] {
  return list.toUpperCase().match(/[^\s,()]+/g) ?? [];
}

/** Reads up to the `ENDM` that matches the block which opens at `start`. */
function readBody({ reader }: Assembly, start: SourceLine): Pick<Macro, 'body' | 'locals'> {
  const body: SourceLine[] = [];
  const locals: string[] = [];
  let depth = 0;
  for (let line = reader.nextInFrame(); line; line = reader.nextInFrame()) {
    const closes = CLOSES.exec(line.text);
    if (closes && depth-- === 0) return { body: [...body, { ...line, text: closes[1] }], locals };
    if (OPENS.test(line.text)) depth++;
    const local = depth === 0 && LOCAL.exec(line.text);
    if (local) locals.push(...namesIn(local[1]));
    else if (line.text.trim()) body.push(line);
  }
  const end = /\bMAC\s*$/i.test(start.text) ? 'ENDMAC' : 'ENDM';
  throw new Fault('unbalanced-block', `this block has no ${end}`);
}

/** `parameters` is the rest of the line, or absent for `mac`. */
export function defineMacro(assembly: Assembly, name: Token, line: SourceLine, parameters?: string): void {
  const names = parameters === undefined ? undefined : namesIn(parameters);
  assembly.macros.set(name.key, { name: name.text, parameters: names, ...readBody(assembly, line) });
}

const HEADING = new RegExp(`^\\s*(${NAME_PATTERN})\\s+MACRO\\b`, 'i');
const headings = new WeakMap<SourceFile, Map<string, number>>();

/** MCU 8051 IDE lets a macro be called above its definition. Returns it if `line`'s file has it further down. */
export function macroBelow(assembly: Assembly, key: string, { file, number }: SourceLine): Macro | undefined {
  let indices = headings.get(file);
  if (!indices) {
    indices = new Map(file.code.map((text, index) => [HEADING.exec(text)?.[1].toUpperCase() ?? '', index]));
    headings.set(file, indices);
  }
  const index = indices.get(key) ?? -1;
  if (index < number) return undefined;
  const { reader } = assembly;
  reader.lookAhead(file, index, () => {
    const heading = reader.nextInFrame() as SourceLine;
    const tokens = new Tokens(heading.text);
    const [name] = [tokens.next(), tokens.next()];
    defineMacro(assembly, name, heading, tokens.rest());
  });
  return assembly.macros.get(key);
}

/** Puts values in place of names. `&` joins a name to its neighbour, and is the only way to reach into a string. */
function substitute(text: string, values: ReadonlyMap<string, string>, grown: (length: number) => void): string {
  if (values.size === 0) return text;
  const join = (words: string): string => {
    const parts = words.split('&');
    const found = parts.map((part) => values.get(part.toUpperCase()));
    let joined = found[0] ?? parts[0];
    for (let index = 1; index < parts.length; index++) {
      joined += ((found[index - 1] ?? found[index]) === undefined ? '&' : '') + (found[index] ?? parts[index]);
    }
    grown(joined.length - words.length);
    return joined;
  };
  const inString = (words: string) => (words.includes('&') ? join(words) : words);
  return text.replace(STRING_OR_WORDS, (match) =>
    /^['"]/.test(match) ? match.replace(JOINED_WORDS, inString) : join(match),
  );
}

/** Reads the body `turns` times, with the arguments that `argumentsOf` gives for each turn. */
function expand(
  assembly: Assembly,
  { name, parameters, locals, body }: Macro,
  from: SourceLine,
  turns: number,
  argumentsOf: (turn: number) => string[],
): void {
  const values = new Map<string, string>();
  let list: string[] = [];
  let serial = '';
  assembly.reader.expand(`macro ${name}`, from, (index) => {
    if (index >= turns * body.length) return undefined;
    if (index % body.length === 0) {
      list = argumentsOf(index / body.length);
      serial = String(++assembly.expansions);
      for (const local of locals) values.set(local, `??${serial}_${local}`);
      for (const [position, parameter] of (parameters ?? []).entries()) values.set(parameter, list[position] ?? '');
    }
    const line = body[index % body.length];
    let added = 0;
    const grown = (length: number) => {
      added += length;
      if (added <= LIMITS.lineCharacters) return;
      assembly.report.refuse(from, `a line of a macro may grow to ${grouped(LIMITS.lineCharacters)} characters`);
    };
    let text = substitute(line.text, values, grown);
    if (!parameters) {
      text = text.replace(/%(\d|M)/gi, (mark, which: string) => {
        const value = which > '9' ? serial : (list[Number(which)] ?? mark);
        grown(value.length);
        return value;
      });
    }
    return { text, file: line.file, number: line.number, rewritten: line.rewritten || text !== line.text };
  });
}

/** `<a,b>` passes its text whole, and `%N+1` passes its value. */
function argumentValue(assembly: Assembly, text: string, line: SourceLine): string {
  if (text[0] === '<' && text.endsWith('>')) return text.slice(1, -1).replace(/!([^=])/g, '$1');
  if (text[0] !== '%') return text;
  const parser = new ExpressionParser(assembly, line, new Tokens(text.slice(1)));
  return String(assembly.valueNow(parser.expression(), line));
}

function argumentList(text: string): string[] {
  const bracketed = text[0] === '(' && splitArguments(text, 1);
  const { list, end } = bracketed && bracketed.end === text.length - 1 ? bracketed : splitArguments(text);
  if (end < text.length - (bracketed ? 1 : 0))
    throw new Fault('syntax', "the arguments have a ')' that closes nothing");
  return list;
}

export function callMacro(assembly: Assembly, macro: Macro, { line, tokens }: ExpressionParser): void {
  const { column } = tokens.peek();
  const list = argumentList(tokens.rest()).map((text) => argumentValue(assembly, text, line));
  const { name, parameters } = macro;
  if (parameters && list.length > parameters.length) {
    throw new Fault(
      'bad-operand',
      `macro ${name} has ${parameters.length} parameters, but is given ${list.length}`,
      column,
    );
  }
  expand(assembly, macro, line, 1, () => list);
}

/** `REPT count`. The body is read first, so that a fault in the count does not leave it behind. */
export function repeat(assembly: Assembly, parser: ExpressionParser): void {
  const { line, tokens } = parser;
  const block = readBody(assembly, line);
  const count = parser.expression();
  tokens.finish();
  const turns = assembly.valueNow(count, line);
  if (turns < 0) throw new Fault('out-of-range', `a block cannot repeat ${turns} times`, count.column);
  expand(assembly, { name: 'REPT', parameters: [], ...block }, line, turns, () => []);
}

/** `IRP name,<a,b>` repeats for each item, and `IRPC name,text` for each character. */
export function repeatFor(assembly: Assembly, { line, tokens }: ExpressionParser, name: 'IRP' | 'IRPC'): void {
  const block = readBody(assembly, line);
  const parameter = tokens.name();
  tokens.expect(',');
  const text = tokens.rest().replace(/^<(.*)>$/, '$1');
  const items =
    name === 'IRP' ? splitArguments(text).list.map((item) => argumentValue(assembly, item, line)) : [...text];
  expand(assembly, { name, parameters: [parameter.key], ...block }, line, items.length, (turn) => [items[turn]]);
}
