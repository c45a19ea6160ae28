import type { GateCall } from '@shotyard/circuit';
import type { Sharing } from '../dynamic/shares.ts';
import type { GateRun } from '../dynamic/steps.ts';
import { walkBranches, type BranchState, type Outcome } from '../dynamic/walk-branches.ts';
import { initialLayout } from '../statevector/layout.ts';
import { SPARE_BYTES, withBytesFor } from '../statevector/memory.ts';
import { orderWithout } from '../statevector/state.ts';
import { unitaryOf, type Arguments } from './compile/transfers.ts';
import { PauliVector } from './pauli-vector.ts';
import type { Simulation } from './simulation.ts';
import { conjugate, signYs } from './wide-gate.ts';
import { xWire, zWire, type Layout } from './wires.ts';

/** An outcome that is impossible can seem this likely: a chance is linear in the rounding here. */
const ROUNDING_CHANCE = 1e-12;

/** One row of a request. */
export interface RowContext {
  readonly simulation: Simulation;
  readonly values: Float64Array;
  readonly threads: number;
}

export function stateBytes(width: number): number {
  return 8 * 2 ** width;
}

export function spareStates(width: number): number {
  return Math.floor(SPARE_BYTES / stateBytes(width));
}

function noNoiseSteps(): never {
  throw new Error('A density matrix takes its noise within runs of gates.');
}

/** The state in one branch of a circuit. Where the walk names a qubit, it is a meter's number. */
export class State implements BranchState<State> {
  readonly #row: RowContext;
  readonly vector: PauliVector;
  #layout: Layout;

  constructor(row: RowContext, source?: State) {
    const { kernels, capacity } = row.simulation;
    this.#row = row;
    this.vector = source ? source.vector.copy() : new PauliVector(kernels, capacity);
    this.#layout = source
      ? source.#layout
      : { order: initialLayout(kernels.laneBits).order, ones: new Set() };
  }

  /** -1 if the wire is not in the state. */
  positionOf(wire: number): number {
    return this.#layout.order.indexOf(wire);
  }

  apply(run: GateRun, bits: Uint8Array): void {
    const { simulation, values, threads } = this.#row;
    const { instructions, tiles, peakWidth, order } = simulation.compiled(run, this.#layout);
    const coefficients = tiles.for({ values, bits });
    this.vector.reserve(peakWidth);
    for (const instruction of instructions) {
      if (instruction.kind === 'passes') {
        this.vector.run({ code: instruction.code, coefficients }, instruction.width, threads);
      } else if (instruction.kind === 'drop') {
        this.vector.drop(instruction.position);
      } else {
        this.vector.widen(instruction.width);
        this.#applyWide(instruction.positions, instruction.call, { values, bits });
      }
    }
    this.#layout = { order, ones: this.#layout.ones };
  }

  #applyWide(positions: readonly number[], call: GateCall | undefined, args: Arguments): void {
    if (!call) return signYs(this.vector, positions);
    const { base, states } = call.gate.control ?? { base: call.gate, states: [] };
    conjugate(this.vector, positions, unitaryOf(base, call.params, args), states);
  }

  /** The chance that a slot is 1, with what rounding adds to a certainty taken off. */
  #chanceOfSlot(slot: number | undefined): number {
    if (slot === undefined) return 0;
    const position = this.positionOf(zWire(slot));
    if (position < 0) return Number(this.#layout.ones.has(slot));
    const { data } = this.vector;
    const chance = (1 - data[2 ** position] / data[0]) / 2;
    return Math.min(chance, 1 - chance) < ROUNDING_CHANCE ? Number(chance > 0.5) : chance;
  }

  chanceOfOne(meter: number): number {
    const { slot, flips } = this.#row.simulation.meters[meter];
    const chance = this.#chanceOfSlot(slot);
    return (1 - chance) * flips[0] + chance * (1 - flips[1]);
  }

  /** The slot loses its x wire. If the record tells its value for certain, it loses both. */
  collapse(meter: number, recorded: Outcome): void {
    const { slot, flips } = this.#row.simulation.meters[meter];
    if (slot === undefined || this.positionOf(zWire(slot)) < 0) return;
    const ifZero = recorded ? flips[0] : 1 - flips[0];
    const ifOne = recorded ? 1 - flips[1] : flips[1];
    const known = this.#chanceOfSlot(slot);
    if (this.positionOf(xWire(slot)) >= 0) this.#drop(xWire(slot));
    if (known === 0 || known === 1) return this.#settle(slot, known === 1);

    const position = this.positionOf(zWire(slot));
    const { data } = this.vector;
    const trace = (ifZero + ifOne) * data[0] + (ifZero - ifOne) * data[2 ** position];
    const [same, other] = [(ifZero + ifOne) / trace, (ifZero - ifOne) / trace];
    this.vector.mix(position, same, other, other, same);
    if (ifZero === 0 || ifOne === 0) this.#settle(slot, ifZero === 0);
  }

  #drop(wire: number): void {
    const { order, ones } = this.#layout;
    const position = order.indexOf(wire);
    this.vector.drop(position);
    const { laneBits } = this.#row.simulation.kernels;
    this.#layout = { order: orderWithout(order, position, laneBits), ones };
  }

  #settle(slot: number, isOne: boolean): void {
    this.#drop(zWire(slot));
    const ones = new Set(this.#layout.ones);
    if (isOne) ones.add(slot);
    else ones.delete(slot);
    this.#layout = { order: this.#layout.order, ones };
  }

  readonly krausChances = noNoiseSteps;
  readonly applyKraus = noNoiseSteps;

  copy(): State {
    return new State(this.#row, this);
  }

  free(): void {
    this.vector.free();
  }
}

/** Runs the circuit for one row. At the end of a branch, the state has every wire that is read. */
export function forEachBranch<Share>(
  row: RowContext,
  sharing: Sharing<Share>,
  finish: (state: State, bits: Uint8Array, share: Share) => void,
): void {
  const { steps, numBits, capacity, slots } = row.simulation;
  const start = (): State => new State(row);
  withBytesFor(`a density matrix of ${slots.size} qubits`, stateBytes(capacity), () =>
    walkBranches({ steps, numBits, sharing, spareStates: spareStates(capacity), start, finish }),
  );
}
