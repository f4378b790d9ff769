// A Value Change Dump (IEEE 1364), for GTKWave and PulseView.

interface Wire {
  name: string;
  /** The level at time 0. */
  initial: number;
}

const CHUNK_CHARACTERS = 1 << 16;
const UNITS = ['ns', 'us', 'ms', 's'];

/**
 * Hands the dump to `sink` in chunks, so memory stays flat however long the run is.
 *
 * It has only wires, since sigrok stops reading at the first vector. sigrok also makes a sample of every tick:
 * choose the longest `timescaleNs` that parts the edges.
 */
export class VcdWriter {
  private readonly identifiers: string[];
  private readonly levels: number[];
  private tick = 0;
  private text: string;

  /** `timescaleNs` is a power of ten. */
  constructor(
    wires: readonly Wire[],
    private readonly timescaleNs: number,
    private readonly sink: (text: string) => void,
  ) {
    this.identifiers = wires.map((_, index) => identifier(index));
    this.levels = wires.map(({ initial }) => initial);
    this.text = [
      '$version lcd51 $end',
      `$timescale ${timescaleName(timescaleNs)} $end`,
      '$scope module board $end',
      ...wires.map(({ name }, index) => `$var wire 1 ${this.identifiers[index]} ${wireName(name)} $end`),
      '$upscope $end',
      '$enddefinitions $end',
      '#0',
      '$dumpvars',
      ...wires.map(({ initial }, index) => `${initial}${this.identifiers[index]}`),
      '$end\n',
    ].join('\n');
  }

  /** `wire` is an index into the constructor's list. A level that has not changed writes nothing. */
  change(timeNs: number, wire: number, level: number): void {
    if (this.levels[wire] === level) return;
    this.levels[wire] = level;
    this.advanceTo(Math.round(timeNs / this.timescaleNs));
    this.text += `${level}${this.identifiers[wire]}\n`;
    if (this.text.length >= CHUNK_CHARACTERS) this.flush();
  }

  /** The dump runs at least a tick past its last change, which a viewer would otherwise not show. */
  end(timeNs: number): void {
    this.advanceTo(Math.max(this.tick + 1, Math.round(timeNs / this.timescaleNs)));
    this.flush();
  }

  private advanceTo(tick: number): void {
    if (tick <= this.tick) return;
    this.tick = tick;
    this.text += `#${tick}\n`;
  }

  private flush(): void {
    this.sink(this.text);
    this.text = '';
  }
}

function timescaleName(timescaleNs: number): string {
  const exponent = Math.round(Math.log10(timescaleNs));
  const unit = UNITS[Math.floor(exponent / 3)];
  if (!unit || 10 ** exponent !== timescaleNs)
    throw new RangeError(`a VCD cannot have a timescale of ${timescaleNs} ns`);
  return `${10 ** (exponent % 3)} ${unit}`;
}

/** Letters only: some readers take `#` or `$` for the start of a command. */
function identifier(index: number): string {
  return String.fromCharCode(0x41 + (index % 26)) + (index >= 26 ? identifier(Math.floor(index / 26) - 1) : '');
}

/** A user's name for a button must not end the declaration, or start another. */
function wireName(name: string): string {
  return name.replace(/[^\w.]/g, '_') || '_';
}
