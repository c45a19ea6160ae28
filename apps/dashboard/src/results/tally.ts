interface Outcome {
  readonly bitstring: string;
  readonly count: number;
}

export interface Tally {
  readonly shots: number;
  readonly distinct: number;
  /** The most frequent, in the order of their bitstrings. Of equals, the earlier ones are kept. */
  readonly leading: Outcome[];
  /** Entry k is the number of shots with k ones. It may have holes. */
  readonly byWeight: number[];
  /** Whether the bitstrings have had an executor's flips undone. */
  readonly isCorrected: boolean;
  readonly discardedWeight: number;
}

const ONE = '1'.charCodeAt(0);

function weightOf(bitstring: string): number {
  let weight = 0;
  for (let i = 0; i < bitstring.length; i++) if (bitstring.charCodeAt(i) === ONE) weight++;
  return weight;
}

/**
 * Sums up one element of a sampler's or an executor's CSV, in which no cell is quoted. It holds
 * about `most` outcomes however many there are, and reads no further than that element.
 */
export async function tally(
  batches: AsyncIterable<string[]>,
  [pub, index]: [number, number],
  most: number,
): Promise<Tally> {
  const prefix = `${pub},${index},`;
  const byWeight: number[] = [];
  let leading: Outcome[] = [];
  let [shots, distinct, least, discardedWeight] = [0, 0, 0, 0];
  let columns: { bitstring: number; count: number; discarded: number } | undefined;
  let isCorrected = false;
  const prune = (): void => {
    leading = leading.sort((a, b) => b.count - a.count).slice(0, most);
    if (leading.length === most) least = leading[most - 1].count;
  };

  reading: for await (const lines of batches) {
    for (const line of lines) {
      if (!columns) {
        const names = line.split(',');
        isCorrected = names.includes('corrected');
        columns = {
          bitstring: names.indexOf(isCorrected ? 'corrected' : 'bitstring'),
          count: names.indexOf('count'),
          discarded: names.indexOf('discardedWeight'),
        };
      } else if (line.startsWith(prefix)) {
        const cells = line.split(',');
        const [bitstring, count] = [cells[columns.bitstring], Number(cells[columns.count])];
        if (distinct++ === 0 && columns.discarded >= 0)
          discardedWeight = Number(cells[columns.discarded]);
        shots += count;
        const weight = weightOf(bitstring);
        byWeight[weight] = (byWeight[weight] ?? 0) + count;
        if (count > least && leading.push({ bitstring, count }) > 4 * most) prune();
      } else if (distinct > 0) {
        break reading;
      }
    }
  }
  prune();
  leading.sort((a, b) => (a.bitstring < b.bitstring ? -1 : 1));
  return { shots, distinct, leading, byWeight, isCorrected, discardedWeight };
}
