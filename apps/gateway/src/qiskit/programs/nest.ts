export type Nested<Item> = Item | Nested<Item>[];

/** Nested lists of this shape. Items are counted in row-major order; the shape `[]` is a lone one. */
export function nest<Item>(
  shape: readonly number[],
  itemAt: (index: number) => Item,
): Nested<Item> {
  let index = 0;
  const level = (axis: number): Nested<Item> => {
    if (axis === shape.length) return itemAt(index++);
    const items: Nested<Item>[] = [];
    while (items.length < shape[axis]) items.push(level(axis + 1));
    return items;
  };
  return level(0);
}
