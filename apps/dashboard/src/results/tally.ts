interface Outcome {
  readonly bitstring: string;
  readonly count: number;
}

const ONE = '1'.charCodeAt(0);

/** Sums up the outcomes of one element, and holds only a few of them however many there are. */
export class Tally {
  shots = 0;
  distinct = 0;
  /** Entry k is the number of shots with k ones. It may have holes. */
  readonly byWeight: number[] = [];
  /** The largest count of an outcome that is not among the leading ones. */
  cutAt = 0;
  /** Whether an executor's flips have been undone. */
  isCorrected = false;
  isNegative = false;
  discardedWeight = 0;
  readonly #most: number;
  #kept: Outcome[] = [];

  constructor(most: number) {
    this.#most = most;
  }

  add(bitstring: string, count: number): void {
    let weight = 0;
    for (let i = 0; i < bitstring.length; i++) if (bitstring.charCodeAt(i) === ONE) weight++;
    this.byWeight[weight] = (this.byWeight[weight] ?? 0) + count;
    this.shots += count;
    this.distinct++;
    if (count > this.cutAt && this.#kept.push({ bitstring, count }) > 4 * this.#most) this.#prune();
  }

  /** The most frequent, in the order of their bitstrings. */
  leading(): Outcome[] {
    this.#prune();
    return this.#kept.toSorted((a, b) => (a.bitstring < b.bitstring ? -1 : 1));
  }

  /** Equals stay or go together: the first few of them would all start with zeros. */
  #prune(): void {
    if (this.#kept.length <= this.#most) return;
    this.cutAt = this.#kept.sort((a, b) => b.count - a.count)[this.#most].count;
    this.#kept = this.#kept.filter(({ count }) => count > this.cutAt);
  }
}

/** Reads a sampler's or an executor's CSV, in which no cell is quoted, no further than one element. */
export async function tallyCsv(
  batches: AsyncIterable<string[]>,
  [pub, index]: [number, number],
  most: number,
): Promise<Tally> {
  const prefix = `${pub},${index},`;
  const tally = new Tally(most);
  let at: Record<string, number | undefined> | undefined;
  for await (const lines of batches) {
    for (const line of lines) {
      if (!at) {
        at = Object.fromEntries(line.split(',').map((name, i) => [name, i]));
      } else if (line.startsWith(prefix)) {
        const cells = line.split(',');
        const [, , read, count] = cells;
        const bitstring = at.corrected ? cells[at.corrected] : read;
        if (tally.distinct === 0) {
          tally.isCorrected = bitstring !== read;
          tally.isNegative = at.sign !== undefined && cells[at.sign] === '-1';
          tally.discardedWeight = at.discardedWeight ? Number(cells[at.discardedWeight]) : 0;
        }
        tally.add(bitstring, Number(count));
      } else if (tally.distinct > 0) {
        return tally;
      }
    }
  }
  return tally;
}
