// Text from the user's files, made fit for a terminal.

const TAB_COLUMNS = 8;
const MAX_LINE_COLUMNS = 400;

/** C0 and C1 controls, line separators, and the marks that reverse the direction of text. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: they are what it looks for
const UNSAFE = /[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]/;
const ZERO_WIDTH = /[\p{Mn}\p{Me}\p{Cf}]/u;
const EAST_ASIAN_WIDE =
  /[\u1100-\u115f\u2e80-\u303e\u3041-\ua4cf\uac00-\ud7a3\uf900-\ufaff\ufe30-\ufe6f\uff01-\uff60\uffe0-\uffe6\u{20000}-\u{3fffd}]/u;

function characterWidth(character: string): number {
  // Latin text, and what panels are drawn with, spare a short run the cost of compiling the patterns.
  if (
    character < '\u0300' ||
    (character >= '\u2460' && character <= '\u25fc') ||
    (character >= '\u2800' && character <= '\u28ff')
  )
    return 1;
  if (ZERO_WIDTH.test(character)) return 0;
  return EAST_ASIAN_WIDE.test(character) || /\p{Emoji_Presentation}/u.test(character) ? 2 : 1;
}

/** The terminal columns that safe, uncoloured text takes. */
export function textWidth(text: string): number {
  let columns = 0;
  for (const character of text) columns += characterWidth(character);
  return columns;
}

/** Escape becomes ␛, a line feed ␊, and so on. */
function visible(character: string): string {
  if (!UNSAFE.test(character)) return character;
  return character < ' ' ? String.fromCharCode(0x2400 + character.charCodeAt(0)) : '\ufffd';
}

/** One line that cannot steer the terminal: controls are shown, tabs expanded, and what exceeds `maxColumns` is `…`. */
export function safeLine(text: string, maxColumns = MAX_LINE_COLUMNS): string {
  let line = '';
  let shortened = '';
  let columns = 0;
  for (const character of text) {
    const shown = character === '\t' ? ' '.repeat(TAB_COLUMNS - (columns % TAB_COLUMNS)) : visible(character);
    columns += textWidth(shown);
    if (columns > maxColumns) return `${shortened}…`;
    line += shown;
    if (columns < maxColumns) shortened = line;
  }
  return line;
}

/** `safeLine` for text that may have several lines. */
export function safeText(text: string, maxColumns = MAX_LINE_COLUMNS): string {
  return text
    .split(/\r?\n/)
    .map((line) => safeLine(line, maxColumns))
    .join('\n');
}

/** Unicode's own mapping gives the half-width katakana; the rest are look-alikes. */
const NARROW = new Map(Object.entries({ ゛: 'ﾞ', ゜: 'ﾟ', '⏫': '⇈', '⏬': '⇊', '🔔': '⍾' }));
for (let point = 0xff61; point <= 0xff9d; point++) {
  const halfWidth = String.fromCharCode(point);
  NARROW.set(halfWidth.normalize('NFKC'), halfWidth);
}

/** An LCD character in exactly one terminal column, so that a panel's cells line up. */
export function narrow(character: string): string {
  return characterWidth(character) === 1 ? visible(character) : (NARROW.get(character) ?? '▯');
}
