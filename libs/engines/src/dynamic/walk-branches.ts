import { evaluateClassical, type Measure, type Noise, type Reset } from '@shotyard/circuit';
import { JobFailure, LIMITS } from '@shotyard/contracts';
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
  readonly share: Share;
  /** The branch leaves the present history at this fork, with this outcome. */
  readonly fork: number;
  readonly outcome: Outcome;
  readonly saved?: Position<State>;
}

function countTurn(turns: number[], depth: number): void {
  if (++turns[depth] <= LIMITS.loopIterations) return;
  throw new JobFailure(
    'loop-limit',
    `A while loop did not end within ${LIMITS.loopIterations} turns, the limit for one shot.`,
  );
}

/** Runs up to the next measurement or reset, and gives it. */
function advance<State extends BranchState<State>>(
  steps: readonly Step[],
  position: Position<State>,
): Measure | Reset | undefined {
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

class Walker<State extends BranchState<State>, Share> {
  readonly #walk: Walk<State, Share>;
  readonly #waiting: Waiting<State, Share>[] = [];
  /** The uncertain outcomes of the branch that is being followed. */
  readonly #history: Outcome[] = [];
  #share: Share;

  constructor(walk: Walk<State, Share>) {
    this.#walk = walk;
    this.#share = walk.sharing.whole;
  }

  run(): void {
    try {
      this.#follow(this.#beginning());
      for (let next = this.#waiting.pop(); next; next = this.#waiting.pop()) {
        this.#history.length = next.fork;
        this.#history.push(next.outcome);
        this.#share = next.share;
        this.#follow(next.saved ?? this.#beginning());
      }
    } finally {
      for (const { saved } of this.#waiting) saved?.state.free();
    }
  }

  #beginning(): Position<State> {
    const bits = new Uint8Array(this.#walk.numBits);
    return { state: this.#walk.start(), bits, turns: [], step: 0, forks: 0 };
  }

  #follow(position: Position<State>): void {
    const { steps } = this.#walk;
    const { state, bits } = position;
    try {
      for (let step = advance(steps, position); step; step = advance(steps, position)) {
        const chance = state.chanceOfOne(step.qubit);
        const outcome = chance === 0 || chance === 1 ? chance : this.#choose(position, chance);
        if (outcome === undefined) return;
        const left = step.kind === 'measure' ? outcome : 0;
        state.collapse(step.qubit, outcome, outcome ? chance : 1 - chance, left);
        if (step.kind === 'measure') bits[step.bit] = outcome;
        position.step++;
      }
      this.#walk.finish(state, bits, this.#share);
    } finally {
      state.free();
    }
  }

  /** Takes the smaller share first, so that at most log2(whole / least) branches ever wait. */
  #choose(position: Position<State>, chanceOfOne: number): Outcome | undefined {
    const fork = position.forks;
    if (fork === this.#history.length) {
      const { sharing } = this.#walk;
      const shares = sharing.divide(this.#share, chanceOfOne);
      const sizes = [sharing.size(shares[0]), sharing.size(shares[1])];
      const [smaller, larger] = sizes[1] < sizes[0] ? ([1, 0] as const) : ([0, 1] as const);
      if (sizes[larger] === 0) return undefined;
      if (sizes[smaller] > 0) {
        const saved = this.#save(position);
        this.#waiting.push({ share: shares[larger], fork, outcome: larger, saved });
      }
      const outcome = sizes[smaller] > 0 ? smaller : larger;
      this.#share = shares[outcome];
      this.#history.push(outcome);
    }
    return this.#history[position.forks++];
  }

  #save(position: Position<State>): Position<State> | undefined {
    const inUse = this.#waiting.filter(({ saved }) => saved).length;
    if (inUse >= this.#walk.spareStates) return undefined;
    const { state, bits, turns } = position;
    return { ...position, state: state.copy(), bits: bits.slice(), turns: turns.slice() };
  }
}

/** Follows each history of outcomes that gets a share, once, in an order that memory cannot change. */
export function walkBranches<State extends BranchState<State>, Share>(
  walk: Walk<State, Share>,
): void {
  new Walker(walk).run();
}
