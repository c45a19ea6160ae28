import type { Measure, Noise, Reset } from '@shotyard/circuit';
import type { GateRun } from '../../dynamic/steps.ts';
import type { Accuracy } from '../kernels/kernels.ts';
import type { Plan } from '../plan.ts';
import { Bill, type Item } from './bill.ts';
import { BondBounds } from './bond-bounds.ts';
import { BranchCount } from './branch-count.ts';
import { EITHER_BIT, isBit, union, ZERO, type Known } from './known-states.ts';
import { SECONDS } from './prices.ts';
import { Knowledge, quickReach, widestReach, type Reach } from './reach.ts';

/** What a plan comes to, found without simulating it. */
export interface Survey {
  /** log2 of an upper bound on every bond, at all times, for all parameters and in all branches. */
  readonly bondBits: number;
  /** Bounds on each bond, within the limit. Cut c lies just before site c. */
  readonly bonds: Float64Array;
  /** To bring all branches to their final states. */
  readonly seconds: number;
  readonly branches: number;
  readonly mayFork: boolean;
  readonly growsWithShots: boolean;
  readonly stateBytes: number;
  readonly workBytes: number;
}

/** After this much effort the survey turns rough. A step costs `STEP_EFFORT`, and a cut 1. */
const MOST_EFFORT = 2 ** 24;
const STEP_EFFORT = 2 ** 8;

/** A guess at how often a loop turns. */
const TYPICAL_TURNS = 4;

const BYTES_PER_TENSOR = 300;

class Surveyor {
  readonly #plan: Plan;
  readonly #maxRank: number;
  readonly #knowledge: Knowledge;
  readonly #bounds: BondBounds;
  readonly #bills: readonly Bill[];
  readonly #branches: BranchCount;
  /** What does not depend on the bonds. */
  #seconds = 0;
  #effort = 0;
  /** Nothing is known of any qubit from then on, and no bond is ever lowered. */
  #isRough = false;
  #isOptional = false;
  #turns = 1;

  constructor(plan: Plan, accuracies: readonly Accuracy[], mostBranches: number) {
    this.#plan = plan;
    this.#maxRank = Math.max(...accuracies.map(({ maxRank }) => maxRank));
    this.#knowledge = new Knowledge(new Array<Known>(plan.siteOf.length).fill(ZERO));
    this.#bounds = new BondBounds(plan.width, plan.siteOf);
    this.#bills = accuracies.map((accuracy) => new Bill(accuracy, plan.width));
    this.#branches = new BranchCount(mostBranches);
  }

  run(): Survey[] {
    const { steps } = this.#plan;
    const loopEnds: number[] = [];
    let optionalUntil = 0;
    steps.forEach((step, at) => {
      while (loopEnds.at(-1) === at) loopEnds.pop();
      const before = steps[at - 1];
      if (step.kind === 'turn' && before.kind === 'goto') loopEnds.push(before.to);
      if (step.kind === 'goto') optionalUntil = Math.max(optionalUntil, step.to);
      this.#isOptional = at < optionalUntil;
      this.#turns = TYPICAL_TURNS ** Math.min(loopEnds.length, 8);
      this.#isRough ||= loopEnds.length > 0;
      if (step.kind === 'gates') this.#gates(step);
      else if (step.kind === 'noise') this.#noise(step);
      else if (step.kind === 'measure' || step.kind === 'reset') this.#measurement(step);
    });
    const bits = this.#bounds.finalBits();
    return this.#bills.map((bill) => this.#conclude(bill, bits));
  }

  get #times(): number {
    return this.#turns * this.#branches.count;
  }

  #gates(run: GateRun): void {
    for (const block of this.#plan.outline(run)) {
      const reach = this.#isRough
        ? quickReach(block)
        : this.#knowledge.afterBlock(block, this.#isOptional);
      const gates = block.calls.reduce((sum, { gate }) => sum + gate.size, 0);
      this.#seconds += gates * SECONDS.gate * (1 + this.#times / 8);
      if (!reach) continue;
      // A custom gate that has not been unrolled stands for many narrow operators.
      const isWhole = block.calls[0].gate.matrix !== undefined;
      const isDense = isWhole && reach.qubits.length === block.targets.length;
      this.#operator(reach, isDense, isWhole ? 1 : gates / reach.qubits.length, isWhole);
    }
  }

  #noise(noise: Noise): void {
    const { channel, qubits } = noise;
    this.#branches.disturb(channel);
    this.#seconds += this.#times * SECONDS.call;
    let reach: Reach | undefined;
    if (!this.#isRough) reach = this.#knowledge.afterNoise(noise, this.#isOptional);
    else if (!channel.paulis) reach = widestReach(qubits.toSorted((a, b) => a - b));
    if (!reach) return;
    if (qubits.length === 1) this.#visit(qubits[0]);
    this.#operator(reach, true, 1 + 4 ** (qubits.length - 2), true);
  }

  #measurement(step: Measure | Reset): void {
    const { of } = this.#knowledge;
    const before = this.#isRough ? undefined : of[step.qubit];
    const isSettled = step.kind === 'reset' ? before !== undefined : isBit(before);
    if (!isSettled) this.#branches.fork(1, 2 ** Math.min(this.#turns, 32) - 1);
    if (step.kind === 'measure' && step.flips) this.#branches.fork(Math.max(...step.flips));
    this.#visit(step.qubit);
    if (this.#isRough) return;
    const after = step.kind === 'reset' ? ZERO : isSettled ? before : EITHER_BIT;
    of[step.qubit] = this.#isOptional ? union(before, after) : after;
    if (!this.#isOptional) this.#bounds.release(step.qubit);
  }

  /** Charges for bringing the centre to a qubit. */
  #visit(qubit: number): void {
    const site = this.#plan.siteOf[qubit];
    this.#charge({ first: site, last: site, rank: 1, isDense: true }, this.#times);
  }

  #charge(item: Item, times: number): void {
    for (const bill of this.#bills) {
      if (this.#isRough) bill.addLater(item, times);
      else bill.add(item, times, this.#bounds.now);
    }
  }

  #operator(reach: Reach, actsOnAll: boolean, count: number, isWhole: boolean): void {
    const { qubits, ranks } = reach;
    const { siteOf, width } = this.#plan;
    const bounds = this.#bounds;
    const first = siteOf[qubits[0]];
    const last = siteOf[qubits.at(-1)!];
    const rank = isWhole ? ranks.reduce((most, own) => Math.max(most, own), 1) : 2;
    const item = { first, last, rank, isDense: actsOnAll && last - first < qubits.length };
    const times = count * this.#times;
    this.#seconds += times * SECONDS.call;
    if (this.#isRough) {
      bounds.raiseRoughly(reach, this.#turns > 1);
      if (last > first) this.#charge(item, times);
      return;
    }
    bounds.raise(reach, this.#knowledge.of);
    const areAlone = qubits.every((q) => bounds.now[siteOf[q]] * bounds.now[siteOf[q] + 1] === 1);
    if (areAlone) this.#seconds += times * 3 * ranks.length * SECONDS.call;
    else if (last > first) this.#charge(item, times);
    this.#effort += STEP_EFFORT + last - first;
    const isFull = bounds.highest >= 2 ** Math.max(width >> 1, 1);
    this.#isRough = bounds.highest > this.#maxRank || isFull || this.#effort > MOST_EFFORT;
  }

  #conclude(bill: Bill, bits: Float64Array): Survey {
    const unlimited = bits.map((own) => Math.round(2 ** Math.min(own, 60)));
    bill.settle(unlimited);
    const bonds = unlimited.map((bond) => Math.min(bond, bill.accuracy.maxRank));
    let stateBytes = BYTES_PER_TENSOR;
    for (let site = 0; site < this.#plan.width; site++) {
      stateBytes += BYTES_PER_TENSOR + 32 * bonds[site] * bonds[site + 1];
    }
    const seconds = this.#seconds + bill.seconds;
    const { workBytes } = bill;
    const { count: branches, mayFork, growsWithShots } = this.#branches;
    const bondBits = bits.reduce((most, own) => Math.max(most, own));
    return { bondBits, bonds, seconds, branches, mayFork, growsWithShots, stateBytes, workBytes };
  }
}

/**
 * Follows the circuit with bounds in the place of tensors. Once the bound has passed the limit, or
 * cannot rise further, or a loop comes, the rest is only looked at roughly, which keeps it a bound.
 * Gives a survey for each accuracy, all from one pass.
 */
export function surveyPlan(
  plan: Plan,
  accuracies: readonly Accuracy[],
  mostBranches: number,
): Survey[] {
  return new Surveyor(plan, accuracies, mostBranches).run();
}
