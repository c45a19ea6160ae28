import type { Accuracy } from '../kernels/kernels.ts';
import { linkSeconds, moveSeconds, neighbourSeconds, SECONDS } from './prices.ts';

/** A split holds about this many matrices of its size, and what is dropped waits to be collected. */
const WORK_COPIES = 10;

/** Operators that are priced together, since they cover the same sites in the same way. */
export interface Item {
  readonly first: number;
  readonly last: number;
  /** The largest of their ranks. */
  readonly rank: number;
  /** They act on every one of those sites, without controls. */
  readonly isDense: boolean;
}

/** Past this many kinds, the operators that wait for their price are taken by their span alone. */
const MOST_ITEMS = 2 ** 12;

/** Adds up the time and the working memory that operators take. */
export class Bill {
  seconds = 0;
  workBytes = 0;
  readonly accuracy: Accuracy;
  readonly #waiting = new Map<number, { item: Item; times: number }>();
  readonly #width: number;
  #centre = 0;

  constructor(accuracy: Accuracy, width: number) {
    this.accuracy = accuracy;
    this.#width = width;
  }

  /** `bonds` are bounds on the bonds after the operator. */
  add(item: Item, times: number, bonds: Float64Array): void {
    const { first, last } = item;
    const distance = Math.max(first - this.#centre, this.#centre - last, 0);
    this.#centre = item.isDense && this.#centre <= first ? last : first;
    const bond = Math.min(bonds[first], bonds[last + 1], this.accuracy.maxRank);
    this.seconds += times * (distance * moveSeconds(bond) + this.#cuts(item, bonds));
  }

  /** For an operator whose bonds are not known until `settle`. */
  addLater(item: Item, times: number): void {
    if (this.#waiting.size >= MOST_ITEMS && !item.isDense) {
      times *= (item.last - item.first) / (this.#width - 1);
      item = { ...item, first: 0, last: this.#width - 1 };
    }
    const kind = 2 * Math.ceil(Math.log2(item.rank)) + Number(item.isDense);
    const key = (kind * this.#width + item.first) * this.#width + item.last;
    const entry = this.#waiting.get(key);
    if (entry) entry.times += times;
    else this.#waiting.set(key, { item, times });
  }

  settle(bonds: Float64Array): void {
    for (const { item, times } of this.#waiting.values()) {
      const bond = Math.min(bonds[item.first], this.accuracy.maxRank);
      this.seconds += times * (moveSeconds(bond) + this.#cuts(item, bonds));
    }
  }

  #cuts({ first, last, rank, isDense }: Item, bonds: Float64Array): number {
    const { maxRank, cutoff } = this.accuracy;
    const bondAt = (cut: number): number => Math.min(bonds[cut], maxRank);
    // A long span is judged by some of its cuts.
    const stride = Math.ceil((last - first) / 32);
    const left = bondAt(first);
    const entries = isDense ? left * 2 ** (last - first + 1) * bondAt(last + 1) : 0;
    let seconds = SECONDS.call + entries * (isDense ? 2 ** (last - first + 1) : 0) * 1e-9;
    let held = 0;
    let largest = entries;
    for (let cut = first + 1; cut <= last; cut += stride) {
      const truncates = cutoff > 0 || bonds[cut] > maxRank;
      const reached = left * 2 ** Math.min(cut - first, 60);
      if (isDense) {
        seconds += neighbourSeconds(reached, entries / reached, truncates);
        continue;
      }
      const columns = bondAt(cut) * rank;
      const swollen = Math.min(columns, reached, truncates ? Infinity : 2 * bondAt(cut));
      seconds += stride * linkSeconds(bondAt(cut), swollen, truncates);
      held += stride * 2 * Math.min(columns, reached) ** 2;
      largest = Math.max(largest, 2 * Math.min(columns, reached) * columns, rank * rank);
    }
    this.workBytes = Math.max(this.workBytes, 16 * (held + WORK_COPIES * largest));
    return seconds;
  }
}
