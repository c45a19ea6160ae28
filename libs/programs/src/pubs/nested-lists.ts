import { InputError, type Path } from '@shotyard/contracts';
import type { Shape } from './shape.ts';

/** NumPy 1 loads arrays of up to 32 axes, and the sampler adds two. */
export const MOST_AXES = 30;

export type Nested<Item> = Item | readonly Nested<Item>[];

function describeLevel(length: number | undefined): string {
  return length === undefined ? 'a single value' : `a list of ${length}`;
}

/**
 * The shape of nested lists, and the innermost lists in row-major order; a single value is one such
 * list. Lists along one axis must have one length.
 */
export function readNested<Item>(
  nested: Nested<Item>,
  path: Path,
): { shape: Shape; lines: (readonly Item[])[] } {
  if (!Array.isArray(nested)) return { shape: [], lines: [[nested as Item]] };
  const shape: number[] = [];
  for (let first: unknown = nested; Array.isArray(first); first = first[0]) {
    shape.push(first.length);
  }
  if (shape.length > MOST_AXES) {
    throw InputError.at(path, `An array has at most ${MOST_AXES} axes.`);
  }

  const lines: Item[][] = [];
  const place: number[] = [];
  const visit = (list: unknown[], axis: number): void => {
    const wanted = shape.at(axis + 1);
    for (let i = 0; i < list.length; i++) {
      const inner = list[i];
      const length = Array.isArray(inner) ? inner.length : undefined;
      place[axis] = i;
      if (length !== wanted) {
        const expected = `Expected ${describeLevel(wanted)}, like the first at this depth`;
        const message = `${expected}, but got ${describeLevel(length)}.`;
        throw InputError.at([...path, ...place.slice(0, axis + 1)], message);
      }
      if (length !== undefined) visit(inner as unknown[], axis + 1);
    }
    if (wanted === undefined) lines.push(list as Item[]);
  };
  visit(nested, 0);
  return { shape, lines };
}

/** The path of item `index` within nested lists of this shape. */
export function placeOf(index: number, shape: Shape): number[] {
  const place = new Array<number>(shape.length);
  for (let axis = shape.length - 1, rest = index; axis >= 0; axis--) {
    place[axis] = rest % shape[axis];
    rest = Math.floor(rest / shape[axis]);
  }
  return place;
}
