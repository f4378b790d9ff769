import type { FirmwareSymbol } from '../image/firmware.js';
import type { Expression } from './expression.js';
import type { Token } from './lexer.js';
import type { Segment } from './program.js';
import { type Predefined, STANDARD_NAMES } from './register-files.js';
import { Fault } from './report.js';
import type { SourceLine } from './source.js';

export type Kind = FirmwareSymbol['kind'];

/** A name. It exists from its first mention, so that an expression can refer to it before it is defined. */
export class Name {
  /** Where it is defined. */
  line?: SourceLine = undefined;
  /** Absent where the expression decides. */
  kind?: Kind = undefined;
  /** What an `EQU` stands for, unless that was a constant already. */
  expression?: Expression = undefined;
  /** For a label. */
  segment?: Segment = undefined;
  /** For `COUNT EQU R2`. */
  register?: string = undefined;
  /** NaN while unknown, and after an error. */
  value = Number.NaN;
  /** The evaluator's epoch in which `value` was worked out from `expression`. */
  epoch = -1;
  evaluating = false;
  redefinable = false;
  referenced = false;
  /** Left out of the firmware's symbols: a segment, a macro's `LOCAL`, or a word that only looked like a label. */
  hidden = false;

  constructor(
    public text: string,
    readonly key: string,
  ) {}
}

export class SymbolTable {
  private readonly names = new Map<string, Name>();
  /** Every definition in the order of the source, each `SET` of a name among them. */
  readonly definitions: Name[] = [];
  /** What a name means unless the program defines it. */
  readonly predefined = new Map<string, Predefined>(STANDARD_NAMES);

  refer(token: Token): Name {
    const name = this.intern(token);
    name.referenced = true;
    return name;
  }

  defined(key: string): Name | undefined {
    const name = this.names.get(key);
    return name?.line && name;
  }

  /** Redefining makes a new `Name`, so that earlier expressions keep the value that they saw. */
  define(token: Token, line: SourceLine, redefinable = false): Name {
    let name = this.intern(token);
    if (name.line) {
      if (!(redefinable && name.redefinable)) throw duplicate(token, name.line);
      name = new Name(token.text, token.key);
      this.names.set(token.key, name);
    }
    name.text = token.text;
    name.line = line;
    name.redefinable = redefinable;
    name.hidden = token.text.startsWith('??');
    this.definitions.push(name);
    return name;
  }

  /** The latest definition of each name. */
  current(): Name[] {
    return this.definitions.filter((name) => this.names.get(name.key) === name);
  }

  private intern({ text, key }: Token): Name {
    let name = this.names.get(key);
    if (!name) {
      name = new Name(text, key);
      this.names.set(key, name);
    }
    return name;
  }
}

function duplicate({ text, column }: Token, first: SourceLine): Fault {
  return new Fault(
    'duplicate-symbol',
    `'${text}' is already defined at ${first.file.name}:${first.number}`,
    column,
    first.via[0]?.routine?.startsWith('macro') && 'a label in a macro needs LOCAL, or each call defines it again',
  );
}
