import { INSTRUCTIONS } from '../isa/instructions.js';
import { SFR, SFR_BITS } from '../isa/registers.js';
import { safeLine } from '../render/safe-text.js';
import type { Span } from './canvas.js';
import { type Style, THEME } from './theme.js';

const words = (text: string): string[] => text.split(' ');

interface Language {
  token: RegExp;
  comment: RegExp;
  styles: Map<string, Style>;
  register: RegExp;
}

const styled = (names: string[], style: Style): [string, Style][] => names.map((name) => [name, style]);

const ASSEMBLY: Language = {
  token: /;.*|\/\/.*|'[^']*'?|"[^"]*"?|[$.]?[\w?]+:?|[^\w'";/$.?]+|./g,
  comment: /^(;|\/\/)/,
  register: /^(A|AB|C|DPTR|PC|R[0-7])$/,
  styles: new Map([
    ...styled([...Object.keys(SFR), ...Object.keys(SFR_BITS)], THEME.register),
    ...styled(['CALL', ...INSTRUCTIONS.flatMap((instruction) => instruction?.mnemonic ?? [])], THEME.mnemonic),
    ...styled(
      words(
        'ORG END EQU SET BIT DATA IDATA XDATA CODE DB DW DS DBIT BYTE WORD MACRO ENDM LOCAL REPT IF ELSE ELSEIF ENDIF ' +
          'IFDEF IFNDEF INCLUDE SEGMENT RSEG CSEG DSEG BSEG ISEG XSEG AT USING HIGH LOW',
      ),
      THEME.directive,
    ),
  ]),
};

const BASIC: Language = {
  token: /[;'`\\].*|\brem\b.*|"[^"]*"?|[$%]?\w+:?|[^\w'";`\\$%]+|./gi,
  comment: /^([;'`\\]|rem\b)/i,
  register: /^(B|W|BIT|PIN[BC]?)\d*$/,
  styles: new Map([
    ...styled(
      words('SYMBOL LET IF THEN ELSE ELSEIF ENDIF FOR TO STEP NEXT DO LOOP WHILE UNTIL EXIT AND OR'),
      THEME.directive,
    ),
    ...styled(
      words(
        'SEROUT SERTXD HI2CSETUP HI2COUT HI2CIN I2CSLAVE WRITEI2C READI2C PAUSE WAIT HIGH LOW TOGGLE GOTO GOSUB RETURN ' +
          'INC DEC BCDTOASCII END',
      ),
      THEME.mnemonic,
    ),
  ]),
};

function styleOf(token: string, { comment, register, styles }: Language): Style | undefined {
  const word = token.toUpperCase();
  if (comment.test(token)) return THEME.dim;
  if (/^['"]/.test(token)) return THEME.string;
  if (/\w:$/.test(token)) return THEME.label;
  if (/^\.\d$/.test(token) || register.test(word)) return THEME.register;
  if (/^[$.]/.test(token) && styles.get(word.slice(1)) === THEME.directive) return THEME.directive;
  return styles.get(word) ?? (/^(\d|[$%][\da-f]+$)/i.test(token) ? THEME.number : undefined);
}

/** A line of assembly or, for a `.bas` file, of BASIC, made safe and coloured. */
export function highlight(line: string, file = ''): Span[] {
  const language = /\.bas$/i.test(file) ? BASIC : ASSEMBLY;
  return (safeLine(line).match(language.token) ?? []).map((token) => [token, styleOf(token, language)]);
}
