import { InputError, type Path } from '@shotyard/contracts';

export function checkIndex(noun: 'qubit' | 'bit', index: number, count: number, path: Path): void {
  if (index < count) return;
  const known = count === 0 ? `there are no ${noun}s` : `${noun}s run from 0 to ${count - 1}`;
  throw InputError.at(path, `There is no ${noun} ${index}: ${known}.`);
}

/** The indices must be below `count`, and all different. */
export function checkIndices(
  noun: 'qubit' | 'bit',
  indices: readonly number[],
  count: number,
  path: Path,
): void {
  const seen = new Set<number>();
  indices.forEach((index, position) => {
    if (index >= count) checkIndex(noun, index, count, [...path, position]);
    if (seen.has(index)) {
      throw InputError.at([...path, position], `The ${noun} ${index} is listed twice.`);
    }
    seen.add(index);
  });
}
