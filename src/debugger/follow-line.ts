/** Where a line is after an edit: with the unchanged start or end of the file, or at the nearest line that reads the same. */
export function followLine(before: readonly string[], after: readonly string[], line: number): number {
  const index = line - 1;
  const shift = after.length - before.length;
  if (before.slice(0, line).every((text, at) => text === after[at])) return line;
  if (before.slice(index).every((text, at) => text === after[index + at + shift])) return line + shift;
  const likeness = (at: number): number =>
    [-2, -1, 1, 2].filter((near) => before[index + near] === after[at + near]).length;
  const [best = index] = [...after.keys()]
    .filter((at) => after[at] === before[index])
    .sort((a, b) => likeness(b) - likeness(a) || Math.abs(a - index) - Math.abs(b - index));
  return best + 1;
}
