import { evaluateClassical, type Measure, type Noise, type Reset } from '@shotyard/circuit';
import { JobFailure, LIMITS } from '@shotyard/contracts';
import { errorRun, pauliChances } from './pauli-errors.ts';
import type { Sharing } from './shares.ts';
import type { GateRun, Step } from './steps.ts';

export type Outcome = 0 | 1;

/** An engine's quantum state. The same calls must always give the same chances. */
export interface BranchState<Self> {
  /** Angles may depend on the bits. */
  apply(run: GateRun, bits: Uint8Array): void;
  /** Exactly 0 or 1 where only rounding says otherwise. */
  chanceOfOne(qubit: number): number;
  /** Keeps the part with this outcome, which had this chance, and leaves the qubit in `left`. */
  collapse(qubit: number, outcome: Outcome, chance: number, left: Outcome): void;
  /** Short cut: puts a qubit that is entangled with no other in |0>, which needs no fork. */
  resetIfUnentangled?(qubit: number): boolean;
  /**
   * The chance of each of the channel's `kraus()`. Not asked about a mixture of Paulis, whose errors
   * come as gates through `apply`.
   */
  krausChances(noise: Noise): readonly number[];
  /** Applies the operator that had this chance, and normalises. */
  applyKraus(noise: Noise, index: number, chance: number): void;
  copy(): Self;
  free(): void;
}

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

/** All that a shot has at some moment. */
interface Position<State> {
  readonly state: State;
  readonly bits: Uint8Array;
  /** Turns so far of the loop at each depth. */
  readonly turns: number[];
  step: number;
  /** How many uncertain outcomes lie behind. */
  forks: number;
}

interface Waiting<State, Share> {
  /** These branches leave the present history at this fork. The last is the next to be followed. */
  readonly fork: number;
  readonly branches: { readonly outcome: number; readonly share: Share }[];
  readonly saved?: Position<State>;
}

function countTurn(turns: number[], depth: number): void {
  if (++turns[depth] <= LIMITS.loopIterations) return;
  throw new JobFailure(
    'loop-limit',
    `A while loop did not end within ${LIMITS.loopIterations} turns, the limit for one shot.`,
  );
}

/** Runs up to the next measurement, reset or noise, and gives it. */
function advance<State extends BranchState<State>>(
  steps: readonly Step[],
  position: Position<State>,
): Measure | Reset | Noise | undefined {
  const { state, bits, turns } = position;
  for (; position.step < steps.length; position.step++) {
    const step = steps[position.step];
    switch (step.kind) {
      case 'gates':
        state.apply(step, bits);
        break;
      case 'assign': {
        const value = evaluateClassical(step.value, bits);
        step.bits.forEach((bit, i) => (bits[bit] = Number((value >> BigInt(i)) & 1n)));
        break;
      }
      case 'goto':
        if (!step.unless || !evaluateClassical(step.unless, bits)) position.step = step.to - 1;
        break;
      case 'enter-loop':
        turns[step.depth] = 0;
        break;
      case 'turn':
        countTurn(turns, step.depth);
        break;
      default:
        return step;
    }
  }
  return undefined;
}

function copyOf<State extends BranchState<State>>(position: Position<State>): Position<State> {
  const { state, bits, turns } = position;
  return { ...position, state: state.copy(), bits: bits.slice(), turns: turns.slice() };
}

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
  /** The uncertain outcomes of the branch that is being followed. */
  readonly #history: number[] = [];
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
    return { state: this.#walk.start(), bits, turns: [], step: 0, forks: 0 };
  }

  /** Turns to the branch that has waited least. The last one of a fork gets the saved state itself. */
  #resume(): Position<State> {
    const { fork, branches, saved } = this.#waiting.at(-1)!;
    const { outcome, share } = branches.pop()!;
    this.#history.length = fork;
    this.#history.push(outcome);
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
        const goesOn =
          step.kind === 'noise' ? this.#disturb(position, step) : this.#measure(position, step);
        if (!goesOn) return;
        position.step++;
      }
      this.#walk.finish(state, bits, this.#share);
    } finally {
      state.free();
    }
  }

  /** False if no outcome has a share. */
  #measure(position: Position<State>, step: Measure | Reset): boolean {
    const { state, bits } = position;
    const isReset = step.kind === 'reset';
    const chance = state.chanceOfOne(step.qubit);
    if (isReset && chance > 0 && chance < 1 && state.resetIfUnentangled?.(step.qubit)) return true;
    const reading = this.#choose(position, readingChances(chance, isReset ? undefined : step.flips));
    if (reading === undefined) return false;
    const outcome = (reading & 1) as Outcome;
    state.collapse(step.qubit, outcome, outcome ? chance : 1 - chance, isReset ? 0 : outcome);
    if (!isReset) bits[step.bit] = outcome ^ (reading >> 1);
    return true;
  }

  /** False if no outcome has a share. */
  #disturb(position: Position<State>, noise: Noise): boolean {
    const { state, bits } = position;
    const { paulis } = noise.channel;
    const chances = paulis ? pauliChances(paulis) : state.krausChances(noise);
    const outcome = this.#choose(position, chances);
    if (outcome === undefined) return false;
    if (!paulis) state.applyKraus(noise, outcome, chances[outcome]);
    else if (outcome > 0) state.apply(errorRun(noise, outcome - 1), bits);
    return true;
  }

  /** Takes the largest share last, so that at most log2(whole / least) forks ever wait. */
  #choose(position: Position<State>, chances: readonly number[]): number | undefined {
    const first = chances.findIndex((chance) => chance > 0);
    if (first === chances.findLastIndex((chance) => chance > 0)) return first;
    const fork = position.forks;
    if (fork === this.#history.length) {
      const { sharing } = this.#walk;
      const branches: Waiting<State, Share>['branches'] = [];
      sharing.divide(this.#share, chances).forEach((share, outcome) => {
        if (sharing.size(share) > 0) branches.push({ outcome, share });
      });
      const smallest = branches.sort((a, b) => sharing.size(b.share) - sharing.size(a.share)).pop();
      if (!smallest) return undefined;
      if (branches.length > 0) this.#waiting.push({ fork, branches, saved: this.#save(position) });
      this.#share = smallest.share;
      this.#history.push(smallest.outcome);
    }
    return this.#history[position.forks++];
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
