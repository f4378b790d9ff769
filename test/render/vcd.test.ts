import { expect, it } from 'vitest';
import { VcdWriter } from '../../src/render/vcd.js';

function dump(signals, timescaleNs, record = () => {}) {
  const chunks = [];
  const writer = new VcdWriter(signals, timescaleNs, (text) => chunks.push(text));
  record(writer, chunks);
  writer.end(0);
  return chunks.join('');
}

it('declares wires, and writes only those that change', () => {
  const signals = [
    { name: 'E', initial: 1 },
    { name: 'RS', initial: 0 },
  ];
  const text = dump(signals, 100, (writer) => {
    writer.change(1085, 0, 0);
    writer.change(1085, 1, 1);
    writer.change(2000, 1, 1);
  });
  expect(text.split('\n').slice(1)).toEqual([
    '$timescale 100 ns $end',
    '$scope module board $end',
    '$var wire 1 A E $end',
    '$var wire 1 B RS $end',
    '$upscope $end',
    '$enddefinitions $end',
    ...'#0 $dumpvars 1A 0B $end #11 0A 1B #12 '.split(' '),
  ]);
});

it('names each timescale, and refuses one that the format lacks', () => {
  expect([1, 1e3, 1e7].map((ns) => dump([], ns).match(/timescale (.*) \$end/)[1])).toEqual(['1 ns', '1 us', '10 ms']);
  expect(() => dump([], 250)).toThrow('250 ns');
});

it('keeps a name to one word, and identifiers apart', () => {
  const signals = new Array(1000).fill({ name: 'P3.2 $end\n', initial: 0 });
  const identifiers = [...dump(signals, 1).matchAll(/^\$var wire 1 (\w+) P3\.2__end_ \$end$/gm)].map(
    (match) => match[1],
  );
  expect(new Set(identifiers).size).toBe(1000);
});

it('streams a long run in bounded chunks', () => {
  const text = dump([{ name: 'E', initial: 0 }], 1000, (writer, chunks) => {
    for (let edge = 1; edge <= 50_000; edge++) writer.change(edge * 1000, 0, edge & 1);
    expect(chunks.length).toBeGreaterThan(5);
  });
  expect(text.match(/^#/gm)).toHaveLength(50_002);
});
