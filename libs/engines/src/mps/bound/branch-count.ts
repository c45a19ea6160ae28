import type { NoiseChannel } from '@shotyard/quantum';
import { oddsOf } from '../../dynamic/noise-odds.ts';

/** The count is also kept for this fraction of the shots, to see how it grows with them. */
const PART = 1 / 16;

function afterFork(count: number, shots: number, chance: number, others: number): number {
  return count + Math.min(chance * (shots - count), others * count);
}

/** An estimate of how many histories the shots have split into. */
export class BranchCount {
  count = 1;
  mayFork = false;
  readonly #shots: number;
  #countOfPart = 1;

  constructor(shots: number) {
    this.#shots = shots;
  }

  /** Then few branches would be followed twice if the shots were split. */
  get growsWithShots(): boolean {
    return this.count >= Math.min(4, Math.max(this.#shots / 2, 1.5)) * this.#countOfPart;
  }

  /** A shot leaves its branch with this chance, and a branch gives at most `others` new ones. */
  fork(chance: number, others = 1): void {
    const part = Math.max(PART * this.#shots, 1);
    this.mayFork = true;
    this.count = afterFork(this.count, this.#shots, chance, others);
    this.#countOfPart = afterFork(this.#countOfPart, part, chance, others);
  }

  disturb(channel: NoiseChannel): void {
    this.fork(oddsOf(channel).bound, channel.paulis?.length ?? channel.kraus().length - 1);
  }
}
