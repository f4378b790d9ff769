/** In the order of their bits in IE and IP, which is also that of their vectors. */
export const INTERRUPT_SOURCES = ['INT0', 'timer 0', 'INT1', 'timer 1', 'the UART', 'timer 2'];

export function vectorOf(source: number): number {
  return 3 + 8 * source;
}

export const VECTORS: readonly number[] = INTERRUPT_SOURCES.map((_, source) => vectorOf(source));
