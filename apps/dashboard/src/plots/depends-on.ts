/** Whether items with the same `first` always have the same `second`, which then makes no curve of its own. */
export function dependsOn<Item>(
  items: Iterable<Item>,
  first: (item: Item) => unknown,
  second: (item: Item) => unknown,
): boolean {
  const seen = new Map<unknown, unknown>();
  for (const item of items) {
    const [key, value] = [first(item), second(item)];
    if (seen.has(key) && seen.get(key) !== value) return false;
    seen.set(key, value);
  }
  return true;
}
