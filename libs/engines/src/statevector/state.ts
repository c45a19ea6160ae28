import type { Sharing } from '../dynamic/shares.ts';
import type { GateRun } from '../dynamic/steps.ts';
import { walkBranches, type BranchState, type Outcome } from '../dynamic/walk-branches.ts';
import { layoutAfter } from './compile/compile.ts';
import type { Amplitudes, Precision } from './kernels/kernels.ts';
import { EMPTY, initialLayout, type Layout } from './layout.ts';
import { spareStates, withMemoryFor } from './memory.ts';
import type { Simulation } from './simulation.ts';

/** An outcome that is impossible can seem this likely, through rounding. */
const ROUNDING_CHANCE: Record<Precision, number> = { double: 1e-14, single: 1e-11 };

/** One row of a request. */
export interface RowContext {
  readonly simulation: Simulation;
  readonly values: Float64Array;
  readonly threads: number;
}

/** The order that `Amplitudes.project` leaves. */
export function orderWithout(
  order: readonly number[],
  position: number,
  laneBits: number,
): number[] {
  const rest = order.with(position, order[order.length - 1]);
  rest.pop();
  if (rest.length < laneBits) rest.push(EMPTY);
  return rest;
}

// Scratch: the masks and sums of the identity and of one Z, and a bra.
const masks = new Float64Array(4);
const sums = new Float64Array(2);
const bra = new Float64Array(4);

/** The state in one branch of a circuit. A measured qubit leaves the amplitudes, which halves them. */
export class State implements BranchState<State> {
  readonly #row: RowContext;
  readonly amplitudes: Amplitudes;
  layout: Layout;

  constructor(row: RowContext) {
    const { kernels, capacity } = row.simulation;
    this.#row = row;
    this.amplitudes = kernels.allocate(capacity);
    this.layout = initialLayout(kernels.laneBits);
  }

  apply(run: GateRun, bits: Uint8Array): void {
    const { simulation, values, threads } = this.#row;
    const compiled = simulation.compiled(run, this.layout);
    const coefficients = compiled.coefficients.for(values, bits);
    this.amplitudes.run({ code: compiled.code, coefficients }, threads);
    this.layout = layoutAfter(compiled, this.layout);
  }

  chanceOfOne(qubit: number): number {
    const isFlipped = this.layout.flipped.has(qubit);
    const position = this.layout.order.indexOf(qubit);
    if (position < 0) return Number(isFlipped);
    masks[3] = 2 ** position;
    this.amplitudes.pauliSums(masks, sums, this.#row.threads);
    const chance = (1 - (isFlipped ? -sums[1] : sums[1]) / sums[0]) / 2;
    const doubt = Math.min(chance, 1 - chance);
    const { precision } = this.#row.simulation.kernels;
    return doubt < ROUNDING_CHANCE[precision] ? Number(chance > 0.5) : chance;
  }

  collapse(qubit: number, outcome: Outcome, chance: number, left: Outcome): void {
    let { order, flipped } = this.layout;
    const wasFlipped = Number(flipped.has(qubit));
    const position = order.indexOf(qubit);
    if (position >= 0) {
      bra.fill(0)[2 * (outcome ^ wasFlipped)] = 1 / Math.sqrt(chance);
      this.amplitudes.project(position, bra, this.#row.threads);
      order = orderWithout(order, position, this.#row.simulation.kernels.laneBits);
    }
    if (left !== wasFlipped) {
      const changed = new Set(flipped);
      if (!changed.delete(qubit)) changed.add(qubit);
      flipped = changed;
    }
    this.layout = { order, flipped };
  }

  copy(): State {
    const copy = new State(this.#row);
    copy.amplitudes.copyFrom(this.amplitudes);
    copy.layout = this.layout;
    return copy;
  }

  free(): void {
    this.amplitudes.free();
  }
}

/** Runs the circuit for one row. One without measurements or resets has a single branch. */
export function forEachBranch<Share>(
  row: RowContext,
  sharing: Sharing<Share>,
  finish: (state: State, bits: Uint8Array, share: Share) => void,
): void {
  const { steps, numBits, capacity, kernels } = row.simulation;
  withMemoryFor(capacity, kernels.precision, () =>
    walkBranches({
      steps,
      numBits,
      sharing,
      spareStates: spareStates(capacity, kernels.precision),
      start: () => new State(row),
      finish,
    }),
  );
}
