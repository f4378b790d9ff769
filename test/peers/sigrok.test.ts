import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { VcdWriter } from '../../src/render/vcd.js';
import { lcd51, scratch } from '../helpers/cli.js';

/** The bytes that a sigrok decoder finds in the trace of a program. */
function decoded(source, flags, decoder, annotation) {
  const folder = scratch({ 'a.asm': source });
  expect(lcd51(['run', 'a.asm', ...flags, '--for', '30ms', '--vcd', 'a.vcd'], folder).status).toBe(0);
  const args = ['-I', 'vcd', '-i', join(folder, 'a.vcd'), '-P', decoder, '-A', annotation];
  const output = execFileSync('sigrok-cli', args, { encoding: 'utf8' });
  return [...output.matchAll(/ ([\dA-F]{2})$/gm)].map(([, byte]) => Number.parseInt(byte, 16));
}

const ECHO = `
        MOV  TMOD,#20H
        MOV  TH1,#-3
        MOV  SCON,#50H
        SETB TR1
LOOP:   JNB  RI,$
        CLR  RI
        MOV  A,SBUF
        CPL  A
        MOV  SBUF,A
        SJMP LOOP`;

test.each([
  ['RXD', [0x48, 0x69, 0x00, 0xfe]],
  ['TXD', [0xb7, 0x96, 0xff, 0x01]],
])('sigrok reads 9600 baud on %s', (pin, bytes) => {
  const inputs = ['H@2ms', 'i@5ms', '\\x00@8ms', '\\xfe@11ms'].flatMap((text) => ['--serial-in', text]);
  const flags = ['--wiring', 'none', '--xtal', '11.0592MHz', ...inputs];
  expect(decoded(ECHO, flags, `uart:rx=${pin}:baudrate=9600:format=hex`, 'uart=rx-data')).toEqual(bytes);
});

test('sigrok reads I2C in both directions', () => {
  const source = `
SDA     EQU  P1.0
SCL     EQU  P1.1
        IRP  BYTE,<4EH,0F8H,58H>
        IF BYTE = 4EH
        CLR  SDA
        CLR  SCL
        ENDIF
        MOV  A,#BYTE
        ACALL SEND
        ENDM
        SETB SCL
        CLR  SDA
        CLR  SCL
        MOV  A,#4FH
        ACALL SEND
        MOV  A,#0FFH
        ACALL SEND
        CLR  SDA
        SETB SCL
        SETB SDA
        SJMP $
SEND:   MOV  R4,#9
        SETB C
NEXT:   RLC  A
        MOV  SDA,C
        SETB SCL
        CLR  SCL
        DJNZ R4,NEXT
        RET`;
  const flags = ['--wiring', 'pcf8574=27h,sda=P1.0,scl=P1.1'];
  const annotations = 'i2c=address-write:address-read:data-write:data-read';
  expect(decoded(source, flags, 'i2c:scl=SCL:sda=SDA', annotations)).toEqual([0x27, 0xf8, 0x58, 0x27, 0x58]);
});

test('sigrok reads every sample of each wire', () => {
  let text = '';
  const signals = [
    { name: 'E', initial: 1 },
    { name: 'RS', initial: 0 },
  ];
  const writer = new VcdWriter(signals, 1000, (chunk) => {
    text += chunk;
  });
  writer.change(2000, 0, 0);
  writer.change(4000, 1, 1);
  writer.end(8000);
  const options = { cwd: scratch({ 'a.vcd': text }), encoding: 'utf8' };
  const output = execFileSync('sigrok-cli', ['-i', 'a.vcd', '-I', 'vcd', '-O', 'bits'], options);
  expect(output).toContain('at 1 MHz');
  expect(output.match(/\S+:[01]+/g)).toEqual(['E:11000000', 'RS:00001111']);
});
