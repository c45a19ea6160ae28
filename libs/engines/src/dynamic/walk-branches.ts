import type { Measure, Noise, Reset } from '@shotyard/circuit';
import type { BranchState, Outcome } from './branch-state.ts';
import { oddsOf } from './noise-odds.ts';
import { errorRun, pauliChances } from './pauli-errors.ts';
import { advance, copyOf, type Position } from './position.ts';
import type { Sharing } from './shares.ts';
import type { Step } from './steps.ts';

export type { BranchState, Outcome };

export interface Walk<State, Share> {
  readonly steps: readonly Step[];
  readonly numBits: number;
  readonly sharing: Sharing<Share>;
  /** How many copies may wait for their turn. A branch without one is replayed from the start. */
  readonly spareStates: number;
  start(): State;
  /** Called at the end of each branch. It may spoil the state, which is freed afterwards. */
  finish(state: State, bits: Uint8Array, share: Share): void;
}

/** An outcome that is not the usual one, which at a measurement or a reset is 0. */
interface Surprise {
  readonly fork: number;
  readonly outcome: number;
}

interface Branch<Share> {
  readonly outcome: number;
  readonly share: Share;
}

/** Branches that leave the present history at one fork. The last is the next to be followed. */
interface Waiting<State, Share> {
  readonly fork: number;
  /** How many come before the fork. */
  readonly surprises: number;
  readonly usual: number;
  readonly branches: Branch<Share>[];
  readonly saved?: Position<State>;
}

/** In place of an outcome: none has a share, so the branch ends. */
const DROPPED = -1;

/** Bit 0 of a place in the list is the qubit's outcome, and bit 1 is set if it is misread. */
function readingChances(chanceOfOne: number, flips?: readonly [number, number]): number[] {
  const chanceOfZero = 1 - chanceOfOne;
  if (!flips) return [chanceOfZero, chanceOfOne];
  return [
    chanceOfZero * (1 - flips[0]),
    chanceOfOne * (1 - flips[1]),
    chanceOfZero * flips[0],
    chanceOfOne * flips[1],
  ];
}

class Walker<State extends BranchState<State>, Share> {
  readonly #walk: Walk<State, Share>;
  readonly #waiting: Waiting<State, Share>[] = [];
  /** The branch that is being followed, as far as its first `#decided` forks. */
  readonly #history: Surprise[] = [];
  #decided = 0;
  #share: Share;

  constructor(walk: Walk<State, Share>) {
    this.#walk = walk;
    this.#share = walk.sharing.whole;
  }

  run(): void {
    try {
      this.#follow(this.#beginning());
      while (this.#waiting.length > 0) this.#follow(this.#resume());
    } finally {
      for (const { saved } of this.#waiting) saved?.state.free();
    }
  }

  #beginning(): Position<State> {
    const bits = new Uint8Array(this.#walk.numBits);
    return { state: this.#walk.start(), bits, turns: [], step: 0, forks: 0, surprises: 0 };
  }

  /** Turns to the branch that has waited least. The last one of a fork gets the saved state itself. */
  #resume(): Position<State> {
    const { fork, surprises, usual, branches, saved } = this.#waiting.at(-1)!;
    const { outcome, share } = branches.pop()!;
    this.#history.length = surprises;
    this.#decided = fork;
    this.#decide(outcome, usual);
    this.#share = share;
    if (branches.length === 0) this.#waiting.pop();
    if (!saved) return this.#beginning();
    return branches.length === 0 ? saved : copyOf(saved);
  }

  #follow(position: Position<State>): void {
    const { steps } = this.#walk;
    const { state, bits } = position;
    try {
      for (let step = advance(steps, position); step; step = advance(steps, position)) {
        const outcome =
          step.kind === 'noise' ? this.#disturb(position, step) : this.#measure(position, step);
        if (outcome === DROPPED) return;
        position.step++;
      }
      this.#walk.finish(state, bits, this.#share);
    } finally {
      state.free();
    }
  }

  #measure(position: Position<State>, step: Measure | Reset): number {
    const { state, bits } = position;
    const isReset = step.kind === 'reset';
    const chance = state.chanceOfOne(step.qubit);
    const isDone = isReset && chance > 0 && chance < 1 && state.resetIfUnentangled?.(step.qubit);
    if (position.forks === this.#decided) {
      if (isDone) this.#decide(0, 0);
      else this.#weigh(position, 0, readingChances(chance, isReset ? undefined : step.flips));
    }
    const reading = this.#pass(position, 0);
    if (isDone || reading === DROPPED) return reading;
    const outcome = (reading & 1) as Outcome;
    state.collapse(step.qubit, outcome, outcome ? chance : 1 - chance, isReset ? 0 : outcome);
    if (!isReset) bits[step.bit] = outcome ^ (reading >> 1);
    return reading;
  }

  #disturb(position: Position<State>, noise: Noise): number {
    const { state, bits } = position;
    const { sharing } = this.#walk;
    const { paulis } = noise.channel;
    const odds = oddsOf(noise.channel);
    let known: readonly number[] | undefined;
    const chances = (): readonly number[] =>
      (known ??= paulis ? pauliChances(paulis) : state.krausChances(noise));
    if (position.forks === this.#decided) {
      if (!sharing.divideRarely) this.#weigh(position, odds.usual, chances());
      else this.#fork(position, odds.usual, sharing.divideRarely(this.#share, odds, chances));
    }
    const outcome = this.#pass(position, odds.usual);
    if (outcome === DROPPED) return outcome;
    if (paulis) {
      if (outcome > 0) state.apply(errorRun(noise, outcome - 1), bits);
    } else if (outcome === odds.usual && state.applyUsualKraus) state.applyUsualKraus(noise);
    else state.applyKraus(noise, outcome, chances()[outcome]);
    return outcome;
  }

  /** Decides a fork by its chances. */
  #weigh(position: Position<State>, usual: number, chances: readonly number[]): void {
    const first = chances.findIndex((chance) => chance > 0);
    if (first === chances.findLastIndex((chance) => chance > 0)) this.#decide(first, usual);
    else this.#fork(position, usual, this.#walk.sharing.divide(this.#share, chances));
  }

  /** Leaves the largest share for last, so that at most log2(whole / least) forks ever wait. */
  #fork(position: Position<State>, usual: number, shares: readonly Share[] | undefined): void {
    if (!shares) return this.#decide(usual, usual);
    const { sharing } = this.#walk;
    const branches: Branch<Share>[] = [];
    shares.forEach((share, outcome) => {
      if (sharing.size(share) > 0) branches.push({ outcome, share });
    });
    const smallest = branches.sort((a, b) => sharing.size(b.share) - sharing.size(a.share)).pop();
    if (branches.length > 0) {
      const { forks: fork, surprises } = position;
      this.#waiting.push({ fork, surprises, usual, branches, saved: this.#save(position) });
    }
    if (smallest) this.#share = smallest.share;
    this.#decide(smallest ? smallest.outcome : DROPPED, usual);
  }

  #decide(outcome: number, usual: number): void {
    if (outcome !== usual) this.#history.push({ fork: this.#decided, outcome });
    this.#decided++;
  }

  /** Goes past a fork that is decided, and gives its outcome. */
  #pass(position: Position<State>, usual: number): number {
    const next = this.#history.at(position.surprises);
    if (next?.fork !== position.forks++) return usual;
    position.surprises++;
    return next.outcome;
  }

  #save(position: Position<State>): Position<State> | undefined {
    const inUse = this.#waiting.filter(({ saved }) => saved).length;
    return inUse < this.#walk.spareStates ? copyOf(position) : undefined;
  }
}

/** Follows each history of outcomes that gets a share, once, in an order that memory cannot change. */
export function walkBranches<State extends BranchState<State>, Share>(
  walk: Walk<State, Share>,
): void {
  new Walker(walk).run();
}
