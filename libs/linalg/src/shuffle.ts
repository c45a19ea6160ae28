import type { RandomStream } from './random-stream.ts';

/** Fisher and Yates's shuffle, in place. */
export function shuffle<Item>(items: Item[], random: RandomStream): Item[] {
  for (let last = items.length - 1; last > 0; last--) {
    const other = random.integer(last + 1);
    [items[last], items[other]] = [items[other], items[last]];
  }
  return items;
}
