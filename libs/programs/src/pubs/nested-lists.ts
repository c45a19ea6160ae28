import { InputError, type Path } from '@shotyard/contracts';
import type { Shape } from './shape.ts';

/** NumPy 1 loads arrays of up to 32 axes, and the sampler adds two. */
const MOST_AXES = 30;

export type Nested<Item> = Item | readonly Nested<Item>[];

function describeLevel(length: number | undefined): string {
  return length === undefined ? 'a single value' : `a list of ${length}`;
}

/** The items of nested lists in row-major order. Lists along one axis must have one length. */
export function flatten<Item>(nested: Nested<Item>, path: Path): { shape: Shape; items: Item[] } {
  const shape: number[] = [];
  for (let first: unknown = nested; Array.isArray(first); first = first[0]) {
    shape.push(first.length);
  }
  if (shape.length > MOST_AXES)
    throw InputError.at(path, `An array has at most ${MOST_AXES} axes.`);

  const items: Item[] = [];
  const place: number[] = [];
  const visit = (value: unknown, axis: number): void => {
    const length = Array.isArray(value) ? value.length : undefined;
    if (length !== shape.at(axis)) {
      const expected = `Expected ${describeLevel(shape.at(axis))}, like the first at this depth`;
      const message = `${expected}, but got ${describeLevel(length)}.`;
      throw InputError.at([...path, ...place.slice(0, axis)], message);
    }
    if (length === undefined) items.push(value as Item);
    for (let i = 0; i < (length ?? 0); i++) {
      place[axis] = i;
      visit((value as unknown[])[i], axis + 1);
    }
  };
  visit(nested, 0);
  return { shape, items };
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
