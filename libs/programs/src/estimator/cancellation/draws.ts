import { sum, type RandomStream } from '@shotyard/linalg';

/** Terms whose Paulis are inserted together. The sign of its shots is -1 for each. */
export interface Draw {
  readonly terms: readonly number[];
  /** How many shots of each group drew it. */
  readonly counts: number[];
}

/** The first position whose total is above `value`. */
function search(totals: Float64Array, value: number): number {
  let [low, high] = [0, totals.length - 1];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (totals[middle] > value) high = middle;
    else low = middle + 1;
  }
  return low;
}

/**
 * The inverse of a term is exp(2 rate) times: nothing, or with the chance (1 - exp(-2 rate)) / 2, its
 * Pauli and a minus sign. That is the chance of an odd number of events in a Poisson process of length
 * `rate`, so one process along all the rates draws every term, in a time that grows only with its events.
 *
 * Every shot has its own draw, which makes shots independent. Equal draws are merged.
 */
export function drawInsertions(
  rates: Float64Array,
  shotsOfGroups: readonly number[],
  random: RandomStream,
): Draw[] {
  let length = 0;
  const totals = rates.map((rate) => (length += rate));
  const gap = (): number => -Math.log1p(-random.uniform());
  const draws = new Map<string, Draw>();
  shotsOfGroups.forEach((shots, group) => {
    for (let shot = 0; shot < shots; shot++) {
      const terms: number[] = [];
      for (let event = gap(); event < length; event += gap()) {
        const term = search(totals, event);
        if (term === terms.at(-1)) terms.pop();
        else terms.push(term);
      }
      const key = terms.join();
      if (!draws.has(key)) draws.set(key, { terms, counts: shotsOfGroups.map(() => 0) });
      draws.get(key)!.counts[group]++;
    }
  });
  return [...draws.values()];
}

/** No less than the expected number of distinct draws among `shots`. */
export function distinctDraws(rates: Float64Array, shots: number): number {
  const length = sum(rates);
  const terms = rates.reduce((count, rate) => count + (rate > 0 ? 1 : 0), 0);
  let [distinct, chance, subsets, rest] = [0, Math.exp(-length), 1, 1];
  for (let events = 0; events <= terms && subsets < shots; events++) {
    distinct += Math.min(subsets, chance * shots);
    rest -= chance;
    chance *= length / (events + 1);
    subsets *= (terms - events) / (events + 1);
  }
  return Math.min(distinct + Math.max(0, rest) * shots + 1, shots, 2 ** terms);
}
