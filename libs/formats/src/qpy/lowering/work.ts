import { LIMITS } from '@shotyard/contracts';
import { fail, figure } from '../fault.ts';

/** A few bytes can stand for a long loop or a wide gate, so work has a limit of its own. */
const STEPS = 10 * LIMITS.operations;

/** What reading one circuit has used of each limit, and what it has to tell the user. */
export class Work {
  steps = 0;
  numBits = 0;
  readonly warnings = new Set<string>();
  #operations = 0;

  spend(steps: number): void {
    if ((this.steps += steps) <= STEPS) return;
    fail(`The circuit is too large: reading it takes more than ${figure(STEPS)} steps.`);
  }

  addOperations(count: number): void {
    if ((this.#operations += count) <= LIMITS.operations) return;
    const limit = figure(LIMITS.operations);
    fail(`With its gates and loops expanded, the circuit has more than ${limit} operations.`);
  }

  addBits(count: number): number[] {
    const start = this.numBits;
    if ((this.numBits += count) > LIMITS.bits) {
      fail(`A circuit may have at most ${figure(LIMITS.bits)} bits, counting its variables.`);
    }
    return Array.from({ length: count }, (_, index) => start + index);
  }
}
