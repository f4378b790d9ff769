import { describe, expect, test } from 'vitest';
import { lcdProgram, lineOf, WIRING } from '../helpers/lcd-program.js';
import { codesOf, runProgram } from '../helpers/machine.js';

const run = (lines, settings = {}, time = undefined) =>
  runProgram(lcdProgram(lines), { wiring: WIRING, ...settings }, time);

const READ_STATUS = 'CLR RS|SETB RW|MOV P1,#0FFH';
const READ_DATA = 'SETB RS|SETB RW|MOV P1,#0FFH|SETB E|MOV A,P1|CLR E';
const FOUR_BITS = 'START|CMD 20H|CMD 20H|CMD 80H|CMD 00H|CMD 0C0H';
const ONE_CLOCK = { clocksPerCycle: 1, controller: 'hd44780u' };
const SLOW_INIT = 'CLR RS|CLR E|ACALL WAIT|ACALL WAIT|CLR RW|MOV P1,#0';
const glyph = (rows) => `CMD 40H|${Array(rows).fill('DATA 1FH').join('|')}|CMD 80H`;

/** A code, a program that raises just that, a near miss that raises nothing, and the board. */
const CASES = [
  [
    'write-while-busy',
    "INIT|DATA! 'H'|MOV R7,#12|DJNZ R7,$|NOP|DATA 'i'",
    "INIT|DATA! 'H'|MOV R7,#13|DJNZ R7,$|DATA 'i'",
  ],
  ['write-while-busy', 'CLR RS|CLR E|CMD 38H', 'START|CMD 38H', { resetDelay: '0s' }],
  ['enable-pulse', `${SLOW_INIT}|SETB E|NOP|CLR E`, `${SLOW_INIT}|SETB E|NOP|NOP|CLR E`, ONE_CLOCK],
  [
    'enable-pulse',
    `${SLOW_INIT}|SETB E|NOP|NOP|CLR E|NOP|SETB E`,
    `${SLOW_INIT}|SETB E|NOP|NOP|CLR E|NOP|NOP|SETB E`,
    ONE_CLOCK,
  ],
  [
    'bus-contention',
    "INIT|DATA 'A'|CLR RS|SETB RW|MOV P1,#80H|SETB E|CLR E",
    `INIT|DATA 'A'|${READ_STATUS}|SETB E|CLR E`,
  ],
  [
    'busy-read-enable-low',
    `INIT|${READ_STATUS}|SETB E|CLR E|MOV A,P1`,
    `INIT|${READ_STATUS}|SETB E|MOV A,P1|CLR E|MOV A,P1`,
  ],
  ['busy-read-enable-low', `INIT|${READ_STATUS}|MOV C,P1.7`, `INIT|${READ_STATUS}|MOV A,P1`],
  [
    'nibble-sync',
    `${FOUR_BITS}|${READ_STATUS}|SETB E|CLR E|CMD 80H`,
    `${FOUR_BITS}|${READ_STATUS}|SETB E|CLR E|SETB E|CLR E|CMD 80H|CMD 0`,
  ],
  ['invalid-address', 'INIT|CMD 0A8H', 'INIT|CMD 0A7H|CMD 0E7H'],
  ['invalid-address', 'START|CMD 30H|CMD 0D0H', 'START|CMD 30H|CMD 0CFH'],
  ['power-on-wait', 'CLR RS|CLR E|MOV R6,#29|ACALL WAIT|CMD 38H', 'CLR RS|CLR E|MOV R6,#30|ACALL WAIT|CMD 38H'],
  ['power-on-wait', 'CLR RS|CLR E|CMD 38H', 'CLR RS|JB P1.7,$|CLR E|CMD 38H'],
  ['setup-time', "INIT|MOV P1,#'A'|ORL P3,#5|CLR E", "INIT|MOV P1,#'A'|ORL P3,#1|ORL P3,#4|CLR E"],
  ['control-change', "INIT|MOV P1,#'A'|SETB E|SETB RS|CLR E", "INIT|SETB RS|SETB E|MOV P1,#'A'|CLR E"],
  ['control-change', "INIT|DATA 'A'|SETB E|ANL P3,#0F8H", "INIT|DATA 'A'|SETB E|CLR E|CLR RS"],
  ['stale-read', `INIT|DATA 'A'|${READ_DATA}`, `INIT|DATA 'A'|CMD 80H|${READ_DATA}`],
  ['undefined-glyph', `INIT|${glyph(7)}|DATA 0`, `INIT|${glyph(8)}|DATA 8`],
  ['undefined-glyph', 'INIT|DATA 0|MOV R6,#110|ACALL WAIT|CMD 01H', `INIT|DATA 0|${glyph(8)}`],
  ['text-in-cgram', "INIT|CMD 40H|DATA 'a'|DATA 'b'|DATA 'c'", `INIT|CMD 40H|${'DATA 4EH|'.repeat(8)}CMD 80H|DATA 0`],
  [
    'text-in-cgram',
    "INIT|CMD 40H|DATA 0|DATA '1'|DATA '2'|DATA '3'",
    `INIT|CMD 40H|${'DATA 0FFH|DATA 15H|'.repeat(4)}NOP`,
  ],
  ['display-off', "START|CMD 38H|DATA 'A'", "START|CMD 38H|DATA 'A'|CMD 0CH|CMD 08H"],
  ['one-line-mode', "START|CMD 30H|CMD 0CH|CMD 0C0H|DATA 'A'", "INIT|CMD 0C0H|DATA 'A'"],
  ['off-screen', "INIT|CMD 90H|DATA 'A'", "INIT|CMD 90H|DATA 'A'|DATA ' '|CMD 18H|CMD 02H"],
  ['stack-overflow', 'MOV SP,#0FEH|PUSH B|PUSH B', 'MOV SP,#0FDH|ACALL WAIT_2MS'],
  ['stack-overflow', 'MOV SP,#7FH|PUSH B', 'MOV SP,#7EH|PUSH B', { chip: 8051 }],
  ['reserved-opcode', 'NOP|DB 0A5H', 'MOV A,#0A5H'],
  ['ran-off-code', "NOP|DB 'text'", "SJMP OVER|DB 'text'|OVER: DB 74H,1"],
  ['ran-off-code', 'LJMP 100H|ORG 200H', 'ORG 30H|NOP|ORG 200H'],
  ['ran-off-code', 'SJMP GO|ORG 30H|GO: SETB TF0|MOV IE,#82H', 'SJMP GO|ORG 0BH|RETI|ORG 30H|GO: SETB TF0|MOV IE,#82H'],
  ['reset-strobe', 'CLR RW|CLR E|MOV R6,#100|ACALL WAIT|CMD 38H', 'MOV R6,#100|ACALL WAIT|CMD 38H'],
  ['reset-strobe', 'CLR RS|CLR RW|CLR E', 'CLR RS|CLR E'],
  ['late-function-set', 'START|CMD 0CH|CMD 38H', 'START|CMD 30H|CMD 38H|CMD 0CH|CMD 38H|CMD 3CH'],
  [
    'serial-overrun',
    'MOV SCON,#80H|MOV SBUF,A|MOV SBUF,A',
    'MOV SCON,#80H|MOV SBUF,A|JNB TI,$|MOV SBUF,A',
    { wiring: 'none' },
  ],
  ['unknown-sfr', 'MOV 8EH,A', 'MOV A,8EH'],
];

describe.each(CASES)('%s (%#)', (code, faulty, nearMiss, settings = {}) => {
  test('is raised', () => {
    const diagnostics = run(faulty, settings, '200ms').diagnostics();
    expect(diagnostics.map((each) => each.code)).toEqual([code]);
    expect(diagnostics[0].hints.length).toBeGreaterThan(0);
  });

  test('is not raised by a near miss', () => {
    expect(codesOf(run(nearMiss, settings, '200ms'))).toEqual([]);
  });

  test('can be silenced', () => {
    expect(codesOf(run(faulty, { ...settings, silence: [code] }, '200ms'))).toEqual([]);
  });
});

test('a lost write has its figures, its caller, and the line that made the LCD busy', () => {
  const source = lcdProgram("INIT|CMD! 01H|MOV R7,#250|DJNZ R7,$|DATA 'H'");
  const [diagnostic] = runProgram(source, { wiring: WIRING }).diagnostics();
  // RET 2, the delay 501, MOV 1, ACALL 2, and five cycles in LCD_DATA.
  expect(diagnostic).toMatchObject({
    message: "the LCD dropped data 48h 'H'",
    line: lineOf(source, 'CLR E'),
    routine: 'LCD_DATA',
    callers: [{ line: lineOf(source, 'ACALL LCD_DATA') }],
    hints: [
      `Clear Display (test.asm:${lineOf(source, 'ACALL LCD_CMD')}) takes 1.52 ms; this write came after 511 us`,
      'wait 1.01 ms more (1,009 machine cycles at 12 MHz), or poll the busy flag',
    ],
  });
});

test('whole bytes on a bus that was set to four bits are blamed on that Function Set', () => {
  const source = lcdProgram("START|CMD 38|CMD 0CH|DATA 'A'");
  const [{ code, message, hints, callers }] = runProgram(source, { wiring: WIRING }).diagnostics();
  expect([code, source.split('\n')[callers[0].line - 2]]).toEqual(['nibble-sync', 'MOV A,#38']);
  expect(`${message} ${hints}`).toMatch(/Function Set 26h.*an H is probably missing/);
});

test('on a split panel, the advice for text out of view names its right half', () => {
  const [{ code, hints }] = run("START|CMD 30H|CMD 0CH|CMD 88H|DATA 'A'", { module: 'tc1601' }).diagnostics();
  expect([code, hints.join()]).toEqual(['off-screen', expect.stringMatching(/C0h before column 9.*N=1/)]);
});

test('repeats are counted', () => {
  expect(run('INIT|MOV R2,#9|AGAIN: CMD 0A8H|DJNZ R2,AGAIN').diagnostics()).toMatchObject([{ count: 9 }]);
});

test('with ideal timing the write is reported and kept', () => {
  const machine = run("INIT|CMD! 01H|DATA 'H'", { lcdTiming: 'ideal' });
  expect([machine.lcd.text()[0][0], codesOf(machine)]).toEqual(['H', ['write-while-busy']]);
});

test('falling off the end blames the last instruction, and the program restarts', () => {
  const machine = runProgram('INC 30H\nNOP', {}, '100ms');
  expect(machine.diagnostics()).toMatchObject([{ code: 'ran-off-code', line: 2, count: 2 }]);
  expect(machine.mcu.peek(0x30)).toBe(2);
});

test('a run that is cut short does not blame text that may yet be shown', () => {
  const later = 'MOV R6,#0|ACALL WAIT|ACALL WAIT';
  expect(codesOf(run(`START|CMD 38H|DATA 'A'|${later}|CMD 0CH`, {}, '100ms'))).toEqual([]);
  expect(codesOf(run(`INIT|CMD 90H|DATA 'A'|${later}|CMD 18H`, {}, '200ms'))).toEqual([]);
});

test('the call stack drops frames that the firmware abandons, and stops at an interrupt', () => {
  const callers = (lines, tail) =>
    runProgram(lcdProgram(lines, tail), { wiring: WIRING })
      .diagnostics()
      .map((each) => each.callers.length);
  expect(callers('INIT|ACALL LEAVE|BACK: CMD 0A8H', 'LEAVE: POP B\nPOP B\nAJMP BACK')).toEqual([1]);
  const handler = 'SJMP GO|ORG 0BH|CMD! 0A8H|RETI|GO: INIT|MOV IE,#82H|ACALL RAISE';
  expect(callers(handler, 'RAISE: SETB TF0\nNOP\nNOP\nRET')).toEqual([1]);
});
