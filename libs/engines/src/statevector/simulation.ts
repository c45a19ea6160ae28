import { hasMatrix, splitFinalMeasurements, unroll, type Circuit } from '@shotyard/circuit';
import { toSteps, type GateRun, type Step } from '../dynamic/steps.ts';
import { lightCone, type Readout } from '../light-cone.ts';
import { compile, qubitsUsed, type CompiledRun } from './compile/compile.ts';
import { ROOM_ABOVE_LANES } from './compile/schedule.ts';
import type { Kernels } from './kernels/kernels.ts';
import { EMPTY, type Layout } from './layout.ts';
import { Timeline } from './noise/timeline.ts';

/** The total weight of the runs whose programs are kept. */
export const CACHED_WEIGHT = 2 ** 17;

/** What a program costs to keep, besides its gates. */
const WEIGHT_OF_ENTRY = 4;

/**
 * Up to this width, compiling each trajectory would take longer than running it, so trajectories
 * are put together from programs that all start and end with one layout.
 */
export const WIDEST_AT_HOME = 14;

/** Replaces custom gates by their definitions. Controls stay controls, however many. */
export function withMatrixGates(circuit: Circuit): Circuit {
  return unroll(circuit, hasMatrix);
}

/** The qubits that gates or noise act on, and the most targets that one matrix has. */
export function reachOf(steps: readonly Step[]): { touched: Set<number>; widest: number } {
  const touched = new Set<number>();
  let widest = 0;
  for (const step of steps) {
    if (step.kind === 'noise') {
      for (const qubit of step.qubits) touched.add(qubit);
      if (!step.channel.paulis) widest = Math.max(widest, step.qubits.length);
    }
    if (step.kind !== 'gates') continue;
    for (const { gate, qubits } of step.calls) {
      for (const qubit of qubits) touched.add(qubit);
      if (hasMatrix(gate)) widest = Math.max(widest, (gate.control?.base ?? gate).numQubits);
    }
  }
  return { touched, widest };
}

/** The most positions that the steps can need. */
export function capacityFor(steps: readonly Step[], laneBits: number): number {
  const { touched, widest } = reachOf(steps);
  return Math.max(touched.size, laneBits + Math.max(widest, ROOM_ABOVE_LANES));
}

/** Every qubit has a position, and the lane bits are the last to be filled. */
function homeLayout(steps: readonly Step[], capacity: number): Layout {
  const qubits = [...reachOf(steps).touched];
  const empty = new Array<number>(capacity - qubits.length).fill(EMPTY);
  return { order: empty.concat(qubits), flipped: new Set() };
}

/** All that a program for these qubits depends on. */
function keyOf({ order, flipped }: Layout, qubits: readonly number[]): string {
  return `${order.join()}/${qubits.filter((qubit) => flipped.has(qubit)).join()}`;
}

interface Programs {
  readonly qubits: readonly number[];
  readonly byLayout: Map<string, CompiledRun>;
}

/** The part of a circuit that a readout depends on, and the programs compiled for it so far. */
export class Simulation {
  readonly kernels: Kernels;
  readonly steps: readonly Step[];
  readonly numBits: number;
  readonly capacity: number;
  /** Set if there is noise. */
  readonly timeline: Timeline | undefined;
  /** Set if the state is also narrow: the layout that `compiled` programs end with. */
  readonly home: Layout | undefined;
  readonly #programs = new Map<GateRun, Programs>();
  #cachedWeight = 0;

  constructor(body: Circuit, readout: Readout, kernels: Kernels) {
    this.kernels = kernels;
    this.steps = toSteps(lightCone(withMatrixGates(body), readout));
    this.numBits = body.numBits;
    this.capacity = capacityFor(this.steps, kernels.laneBits);
    if (!this.steps.some(({ kind }) => kind === 'noise')) return;
    this.timeline = new Timeline(this.steps);
    if (this.capacity <= WIDEST_AT_HOME) this.home = homeLayout(this.steps, this.capacity);
  }

  compiled(run: GateRun, layout: Layout): CompiledRun {
    let programs = this.#programs.get(run);
    if (!programs) {
      programs = { qubits: this.home?.order ?? qubitsUsed(run.calls), byLayout: new Map() };
      this.#programs.set(run, programs);
    }
    const key = layout === this.home ? 'home' : keyOf(layout, programs.qubits);
    let program = programs.byLayout.get(key);
    if (program) return program;
    program = compile(run.calls, layout, this.kernels, this.home?.order);
    if (this.#cachedWeight + run.weight <= CACHED_WEIGHT) {
      this.#cachedWeight += run.weight + WEIGHT_OF_ENTRY;
      programs.byLayout.set(key, program);
    }
    return program;
  }
}

/**
 * Gives the simulation for reading some qubits of the state before the final measurements. Asking
 * for the same qubits again gives the same one.
 */
export function finalStateSimulations(
  circuit: Circuit,
  kernels: Kernels,
): (qubits: readonly number[]) => Simulation {
  const { body } = splitFinalMeasurements(circuit);
  let latest: { key: string; simulation: Simulation } | undefined;
  return (qubits) => {
    const key = qubits.join();
    if (latest?.key !== key) {
      latest = { key, simulation: new Simulation(body, { qubits, bits: [] }, kernels) };
    }
    return latest.simulation;
  };
}
