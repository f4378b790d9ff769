export const WIRING = 'rs=P3.0,rw=P3.1,e=P3.2,data=P1';

const ROUTINES = `
LCD_CMD:  CLR RS
          SJMP PUT
LCD_DATA: SETB RS
PUT:      CLR RW
          MOV P1,A
          SETB E
          CLR E
          RET
WAIT_2MS: MOV R6,#4
WAIT:     MOV R7,#250
          DJNZ R7,$
          DJNZ R6,WAIT
          RET`;

/** Waits 50 ms for power-on, and lowers E in a status read, which is harmless. */
const START = 'CLR RS\nCLR E\nMOV R6,#100\nACALL WAIT';

/**
 * A program around a sound 8-bit driver on `WIRING`, from lines parted by `|`. `CMD n` and `DATA n` write and wait;
 * `CMD! n` and `DATA! n` do not wait; `START` is the power-on wait; `INIT` is that and a set-up for two lines.
 */
export function lcdProgram(lines, tail = '') {
  const body = lines
    .replace('INIT', 'START|CMD 38H|CMD 0CH|CMD 01H')
    .replace('START', START)
    .replace(
      /\b(CMD|DATA)(!?) ([^|]+)/g,
      (_, kind, hurry, value) => `MOV A,#${value}|ACALL LCD_${kind}${hurry ? '' : '|ACALL WAIT_2MS'}`,
    );
  return `RS EQU P3.0\nRW EQU P3.1\nE EQU P3.2\n${body.replaceAll('|', '\n')}\nSJMP $${ROUTINES}\n${tail}`;
}

/** The number of the last line that is just this text. */
export const lineOf = (source, text) => source.split('\n').findLastIndex((line) => line.trim() === text) + 1;
