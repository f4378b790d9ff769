import { splitArguments } from './arguments.js';
import type { Assembly } from './assembly.js';
import { C_PREPROCESSOR } from './dialect.js';
import { ExpressionParser } from './expression.js';
import { NAME_PATTERN, Tokens } from './lexer.js';
import { registerFile } from './register-files.js';
import { Fault } from './report.js';
import type { SourceLine } from './source.js';

/** `IF`, `$IF`, `#if` and `.if` are one family. A colon or `EQU` after the word makes it a user's name. */
const CONDITIONAL = /^\s*(?:([#$.])\s*)?(?:(ELSE ?IF|ELIF|IF)(N?DEF|N?B|N)?|(ELSE|ENDIF))(?![\w?$]|\s*:|\s+EQU\b)/i;
const DEFINED = new RegExp(`\\bdefined\\s*(?:\\(\\s*(${NAME_PATTERN})\\s*\\)|(${NAME_PATTERN}))`, 'g');
const C_WORD = new RegExp(`'[^']*'|\\d\\w*|${NAME_PATTERN}`, 'g');
const CONTROL = /([A-Z_]\w*)\s*(?:\(((?:[^()]|\([^()]*\))*)\))?/gi;
/** The controls of A51, ASM51 and ASEM-51 that leave the code as it is, in full and abbreviated. */
const IGNORED_CONTROLS = new Set(
  `LIST LI GEN GE GENONLY GO COND CONDONLY DEBUG DB OBJECT OJ PAGING PI PRINT PR SYMBOLS SB SYMLIST SL XREF XR LINES
  ERRORPRINT EP MACRO MR MPL EJECT EJ PAGELENGTH PL PAGEWIDTH PW SAVE SA RESTORE RS TABS BUILTIN PHILIPS CASE CA
  REGISTERBANK RB REGUSE RU INCDIR ID WORKFILES WF MOD MO MOD51 MOD251 AREGS INCLUDES TITLE TT DATE DA MESSAGE`.split(
    /\s+/,
  ),
);

/**
 * Deals with a line that steers the reading: a conditional, a `#` directive or a `$` control.
 * Returns false for a line that is left for the assembler proper.
 */
export function preprocess(assembly: Assembly, line: SourceLine): boolean {
  const { conditionals } = assembly;
  const conditional = CONDITIONAL.exec(line.text);
  if (conditional) {
    const [head, mark, opener, variant = '', other] = conditional;
    const test = () => holds(assembly, line, head.length, mark, variant.toUpperCase());
    if (!opener) other.toUpperCase() === 'ELSE' ? conditionals.branch() : conditionals.close();
    else if (opener.length === 2) conditionals.open(line, test);
    else conditionals.branch(test);
    return true;
  }
  if (!conditionals.active) return true;
  const text = line.text.trim();
  if (text[0] === '#') directive(assembly, line, text.slice(1).trim());
  else if (text[0] === '$') controls(assembly, line, text.slice(1));
  else return text === '';
  return true;
}

function isDefined({ defines, symbols, macros }: Assembly, name: string): boolean {
  const key = name.toUpperCase();
  return defines.has(name) || Boolean(symbols.defined(key)) || symbols.predefined.has(key) || macros.has(key);
}

function holds(assembly: Assembly, line: SourceLine, start: number, mark: string, variant: string): boolean {
  const { defines, symbols } = assembly;
  let text = ' '.repeat(start) + line.text.slice(start);
  if (variant.endsWith('DEF')) {
    const { text: name } = new Tokens(text.replace(/[()]/g, ' ')).name();
    return isDefined(assembly, name) === (variant === 'DEF');
  }
  if (variant.endsWith('B')) return /^(<\s*>)?$/.test(text.trim()) === (variant === 'B');
  text = text.replace(DEFINED, (_, inner, bare) => String(Number(isDefined(assembly, inner ?? bare))));
  text = defines.apply(text, line).replace(/\bNUL\b([^)]*)/i, (_, argument) => (argument.trim() ? '0' : '(0=0)'));
  if (mark === '#' || mark === '$') {
    // To the C preprocessor and to $IF, a name that nobody has set is 0.
    const known = (word: string) =>
      /^['\d]|^(NOT|AND|OR|XOR|EQ|NE|[LG]TE?|[LG]E)$/i.test(word) ||
      symbols.defined(word.toUpperCase()) ||
      symbols.predefined.has(word.toUpperCase());
    text = text.replace(C_WORD, (word) => (known(word) ? word : '0'.padEnd(word.length)));
  }
  const tokens = new Tokens(text);
  const expression = new ExpressionParser(
    assembly,
    line,
    tokens,
    mark === '#' ? C_PREPROCESSOR : undefined,
  ).expression();
  tokens.finish();
  return (assembly.valueNow(expression, line) !== 0) === (variant === '');
}

function directive(assembly: Assembly, line: SourceLine, text: string): void {
  const { defines, reader, report } = assembly;
  assembly.parsedLines.clear();
  const word = /^\w*/.exec(text)?.[0] ?? '';
  let rest = text.slice(word.length).trim();
  switch (word.toLowerCase()) {
    case 'define':
      for (let last = rest; last.endsWith('\\'); rest += ` ${last}`) {
        rest = rest.slice(0, -1);
        last = reader.nextInFrame()?.text.trim() ?? '';
      }
      defines.define(rest);
      break;
    case 'undef':
      defines.remove(rest);
      break;
    case 'include':
      include(assembly, line, rest);
      break;
    case 'error':
      throw new Fault('user-error', rest);
    case 'warning':
      report.warning(line, new Fault('user-warning', rest));
      break;
    case 'pragma':
    case 'line':
    case 'message':
      break;
    default:
      throw new Fault('syntax', `'#${word}' is not a preprocessor directive`, undefined, "a comment starts with ';'");
  }
}

/** Controls that do not change the code, as those for the listing, are ignored. */
function controls(assembly: Assembly, line: SourceLine, text: string): void {
  const bare = /^\s*INCLUDE\s*([^(\s].*)/i.exec(text);
  if (bare) {
    include(assembly, line, bare[1]);
    return;
  }
  for (const [, word, argument = ''] of text.matchAll(CONTROL)) {
    const key = word.toUpperCase();
    if (key === 'INCLUDE' || key === 'IC') {
      if (!argument) throw new Fault('syntax', 'expected $INCLUDE(FILE)');
      include(assembly, line, argument);
    } else if (/^MOD./.test(key)) include(assembly, line, word);
    else if (key === 'SET' || key === 'RESET') setSwitches(assembly, line, argument, key === 'SET' ? '(0=0)' : '0');
    else if (key === 'ERROR') throw new Fault('user-error', argument);
    else if (key === 'WARNING') assembly.report.warning(line, new Fault('user-warning', argument));
    else if (/^(TITLE|TT|DATE|MESSAGE)$/.test(key) && !argument) return;
    else if (!IGNORED_CONTROLS.has(key.replace(/^NO/, ''))) {
      assembly.report.warning(line, new Fault('unknown-control', `the control $${word} is not known, and is ignored`));
      return;
    }
  }
}

function setSwitches(assembly: Assembly, line: SourceLine, list: string, otherwise: string): void {
  for (const item of splitArguments(list).list) {
    const tokens = new Tokens(item.includes('=') ? item : `${item}=${otherwise}`);
    const { key } = tokens.name();
    tokens.expect('=');
    const parser = new ExpressionParser(assembly, line, tokens);
    assembly.symbols.predefined.set(key, { kind: 'number', value: assembly.constantNow(parser.expression(), line) });
  }
}

export function include(assembly: Assembly, line: SourceLine, written: string): void {
  const name = written
    .trim()
    .replace(/^\((.*)\)$/, '$1')
    .trim()
    .replace(/^[<"'](.*)[>"']$/, '$1')
    .trim();
  if (name === '') throw new Fault('syntax', 'expected the name of a file to include');
  if (assembly.reader.include(name, line)) return;
  const registers = registerFile(name);
  const column = line.text.indexOf(name) + 1 || undefined;
  const hint = 'put it beside the source, or name its folder with -I';
  if (!registers || registers.standIn) assembly.missingFiles.add(name);
  if (!registers) throw new Fault('include-not-found', `cannot find the file ${name}`, column, hint);
  for (const [key, meaning] of registers.names) assembly.symbols.predefined.set(key, meaning);
  if (!registers.standIn) return;
  const names =
    registers.standIn === '8052' ? "the 8052's names" : `the 8052's names and those of the ${registers.standIn}`;
  const message = `cannot find the register file ${name}; using ${names}`;
  assembly.report.warning(line, new Fault('register-file-missing', message, column, hint));
}
