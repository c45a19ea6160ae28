/** `x[2]`, or `_x_2_` as Qiskit spells it in OpenQASM 3. */
const VECTOR_ELEMENT = /^(?:(.+)\[(\d+)\]|_(.+)_(\d+)_)$/s;

interface SortKey {
  readonly name: string;
  /** UTF-8 sorts by code point, as Python does; JavaScript's strings do not. */
  readonly stem: Buffer;
  readonly index: number;
}

function sortKey(name: string): SortKey {
  const element = VECTOR_ELEMENT.exec(name);
  if (!element) return { name, stem: Buffer.from(name), index: -1 };
  const stem = Buffer.from(element[1] ?? element[3]);
  return { name, stem, index: Number(element[2] ?? element[4]) };
}

/** Qiskit's order: by name, with the elements of a vector under its name, by index. */
export function sortParameters(names: Iterable<string>): string[] {
  return Array.from(names, sortKey)
    .sort((left, right) => left.stem.compare(right.stem) || left.index - right.index)
    .map(({ name }) => name);
}
