import type { Noise } from '@shotyard/circuit';
import type { BranchState, Outcome } from '../dynamic/branch-state.ts';
import type { GateRun } from '../dynamic/steps.ts';
import { compile, layoutAfter, type CompiledRun } from './compile/compile.ts';
import type { Amplitudes, Precision } from './kernels/kernels.ts';
import { EMPTY, initialLayout, type Layout } from './layout.ts';
import { krausRun, weighOperators } from './noise/kraus-operators.ts';
import type { Simulation } from './simulation.ts';

/** An outcome that is impossible can seem this likely, through rounding. */
const ROUNDING_CHANCE: Record<Precision, number> = { double: 1e-14, single: 1e-11 };

/** A qubit that is entangled with no other can seem this impure, through rounding. */
const ROUNDING_IMPURITY: Record<Precision, number> = { double: 1e-14, single: 2e-7 };

/** One row of a request. */
export interface RowContext {
  readonly simulation: Simulation;
  readonly values: Float64Array;
  readonly threads: number;
  /** Where states that have ended leave their memory, which saves copies from asking the system. */
  readonly unused?: Amplitudes[];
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

// Scratch: the masks and sums of the identity and of one qubit's Z, X and Y; and a bra.
const masks = new Float64Array(8);
const sums = new Float64Array(4);
const bra = new Float64Array(4);
const [zMasks, zSums] = [masks.subarray(0, 4), sums.subarray(0, 2)];

/** The state in one branch of a circuit. A measured qubit leaves the amplitudes, which halves them. */
export class State implements BranchState<State> {
  readonly #row: RowContext;
  readonly amplitudes: Amplitudes;
  layout: Layout;
  /** The squared norm, as `krausChances` last found it. */
  #weight = 1;

  /** Given `amplitudes`, it takes them over, whatever they hold. */
  constructor(row: RowContext, amplitudes?: Amplitudes) {
    const { kernels, capacity } = row.simulation;
    this.#row = row;
    this.amplitudes = amplitudes ?? kernels.allocate(capacity);
    this.layout = initialLayout(kernels.laneBits);
  }

  apply(run: GateRun, bits?: Uint8Array): void {
    this.run(this.#row.simulation.compiled(run, this.layout), bits);
  }

  /** The program was compiled for the present layout. Only angles that read bits need `bits`. */
  run(compiled: CompiledRun, bits?: Uint8Array): void {
    const { values, threads } = this.#row;
    const coefficients = compiled.coefficients.for(values, bits);
    this.amplitudes.run({ code: compiled.code, coefficients }, threads);
    this.layout = layoutAfter(compiled, this.layout);
  }

  chanceOfOne(qubit: number): number {
    const isFlipped = this.layout.flipped.has(qubit);
    const position = this.layout.order.indexOf(qubit);
    if (position < 0) return Number(isFlipped);
    masks[3] = 2 ** position;
    this.amplitudes.pauliSums(zMasks, zSums, this.#row.threads);
    const chance = (1 - (isFlipped ? -sums[1] : sums[1]) / sums[0]) / 2;
    const doubt = Math.min(chance, 1 - chance);
    const { precision } = this.#row.simulation.kernels;
    return doubt < ROUNDING_CHANCE[precision] ? Number(chance > 0.5) : chance;
  }

  collapse(qubit: number, outcome: Outcome, chance: number, left: Outcome): void {
    const stored = outcome ^ Number(this.layout.flipped.has(qubit));
    bra.fill(0)[2 * stored] = 1 / Math.sqrt(chance);
    this.#remove(qubit, left);
  }

  /**
   * The qubit's Bloch vector then has length 1. Projecting along that vector, and not on |0>, leaves
   * an error no larger than the shortfall in its length.
   */
  resetIfUnentangled(qubit: number): boolean {
    const bit = 2 ** this.layout.order.indexOf(qubit);
    masks.set([0, bit, bit, 0, bit, bit], 2);
    this.amplitudes.pauliSums(masks, sums, this.#row.threads);
    const [z, x, y] = [1, 2, 3].map((i) => sums[i] / sums[0]);
    const shortfall = (1 - Math.hypot(x, y, z)) / 2;
    if (shortfall >= ROUNDING_IMPURITY[this.#row.simulation.kernels.precision]) return false;
    // The larger row of (I + xX + yY + zZ) / 2.
    const row = z >= 0 ? [1 + z, 0, x, -y] : [x, y, 1 - z, 0];
    bra.set(row.map((part) => part / Math.hypot(...row)));
    this.#remove(qubit, 0);
    return true;
  }

  /** Contracts the qubit with `bra`, if it has a position. Its value is then known to be `left`. */
  #remove(qubit: number, left: Outcome): void {
    let { order, flipped } = this.layout;
    const position = order.indexOf(qubit);
    if (position >= 0) {
      this.amplitudes.project(position, bra, this.#row.threads);
      order = orderWithout(order, position, this.#row.simulation.kernels.laneBits);
    }
    if (left !== Number(flipped.has(qubit))) {
      const changed = new Set(flipped);
      if (!changed.delete(qubit)) changed.add(qubit);
      flipped = changed;
    }
    this.layout = { order, flipped };
  }

  krausChances(noise: Noise): readonly number[] {
    const { chances, weight } = weighOperators(noise, this, this.#row.threads);
    this.#weight = weight;
    return chances;
  }

  /** Also makes up for what the usual operators have taken from the norm since the last jump. */
  applyKraus(noise: Noise, index: number, chance: number): void {
    const { calls } = krausRun(noise, index, 1 / Math.sqrt(chance * this.#weight));
    this.run(compile(calls, this.layout, this.#row.simulation.kernels));
  }

  copy(): State {
    const copy = new State(this.#row, this.#row.unused?.pop());
    copy.amplitudes.copyFrom(this.amplitudes);
    copy.layout = this.layout;
    return copy;
  }

  free(): void {
    if (this.#row.unused) this.#row.unused.push(this.amplitudes);
    else this.amplitudes.free();
  }
}
