import type { Circuit } from '@shotyard/circuit';
import type { GateRun, Step } from '../dynamic/steps.ts';
import type { Readout } from '../light-cone.ts';
import { qubitsUsed } from '../statevector/compile/compile.ts';
import { ROOM_ABOVE_LANES } from '../statevector/compile/schedule.ts';
import { withMatrixGates } from '../statevector/simulation.ts';
import { channelSteps, type Meter } from './channel-steps.ts';
import { compile, type CompiledRun } from './compile/compile.ts';
import type { Kernels } from './kernels/kernels.ts';
import { xWire, zWire, type Layout } from './wires.ts';

/** What the programs that are kept may take together. */
export const CACHED_BYTES = 2 ** 28;

/** What a call with open angles takes to keep, besides its tiles. */
export const BYTES_PER_CALL = 1000;

/** The widest transfer, which is a channel on five qubits, must fit above the lanes. */
const WIDEST_TRANSFER_WIRES = 10;

export interface PauliReadout extends Readout {
  /** The qubits that are read by Z or Y, and those that are read by X or Y. */
  readonly zQubits: readonly number[];
  readonly xQubits: readonly number[];
}

/** The most positions that so many slots can need. */
export function capacityFor(numSlots: number, laneBits: number): number {
  const room = Math.max(ROOM_ABOVE_LANES, Math.min(2 * numSlots, WIDEST_TRANSFER_WIRES));
  return Math.max(2 * numSlots, laneBits + room);
}

/** The wires that a readout needs. */
export function wiresRead(readout: PauliReadout, slots: ReadonlyMap<number, number>): number[] {
  const slotsOf = (qubits: readonly number[]): number[] =>
    [...new Set(qubits)].flatMap((qubit) => slots.get(qubit) ?? []);
  return [...slotsOf(readout.zQubits).map(zWire), ...slotsOf(readout.xQubits).map(xWire)];
}

/** The part of a circuit that a readout depends on, and the programs compiled for it so far. */
export class Simulation {
  readonly kernels: Kernels;
  readonly steps: readonly Step[];
  readonly meters: readonly Meter[];
  readonly slots: ReadonlyMap<number, number>;
  readonly numBits: number;
  readonly capacity: number;
  readonly #wiresRead: readonly number[];
  readonly #programs = new Map<GateRun, { used: number[]; byLayout: Map<string, CompiledRun> }>();
  #cachedBytes = 0;

  constructor(body: Circuit, readout: PauliReadout, kernels: Kernels) {
    const { steps, meters, slots } = channelSteps(withMatrixGates(body), readout);
    this.kernels = kernels;
    this.steps = steps;
    this.meters = meters;
    this.slots = slots;
    this.numBits = body.numBits;
    this.capacity = capacityFor(slots.size, kernels.laneBits);
    this.#wiresRead = wiresRead(readout, slots);
  }

  compiled(run: GateRun, layout: Layout): CompiledRun {
    if (!this.#programs.has(run)) {
      this.#programs.set(run, { used: qubitsUsed(run.calls), byLayout: new Map() });
    }
    const { used, byLayout } = this.#programs.get(run)!;
    const { order, ones } = layout;
    const enteringAsOne = used.filter((slot) => ones.has(slot) && !order.includes(zWire(slot)));
    const key = `${order.join()}/${enteringAsOne.join()}`;
    let program = byLayout.get(key);
    if (program) return program;
    const kept = run === this.steps.at(-1) ? this.#wiresRead : undefined;
    program = compile({ calls: run.calls, numSlots: this.slots.size, kept }, layout, this.kernels);
    const bytes = program.tiles.bytes + run.calls.length * BYTES_PER_CALL;
    if (this.#cachedBytes + bytes <= CACHED_BYTES) {
      this.#cachedBytes += bytes;
      byLayout.set(key, program);
    }
    return program;
  }
}
