import { splitFinalMeasurements, unroll, type Circuit, type Gate } from '@shotyard/circuit';
import { toSteps, type GateRun, type Step } from '../dynamic/steps.ts';
import { lightCone, type Readout } from '../light-cone.ts';
import { compile, qubitsUsed, type CompiledRun } from './compile/compile.ts';
import { ROOM_ABOVE_LANES } from './compile/schedule.ts';
import type { Kernels } from './kernels/kernels.ts';
import type { Layout } from './layout.ts';

/** The total weight of the runs whose programs are kept. */
export const CACHED_WEIGHT = 2 ** 17;

/** What a program costs to keep, besides its gates. */
const WEIGHT_OF_ENTRY = 4;

function hasMatrix(gate: Gate): boolean {
  return (gate.control?.base ?? gate).matrix !== undefined;
}

/** Replaces custom gates by their definitions. Controls stay controls, however many. */
export function withMatrixGates(circuit: Circuit): Circuit {
  return unroll(circuit, hasMatrix);
}

/** The most positions that the steps can need. */
export function capacityFor(steps: readonly Step[], laneBits: number): number {
  const touched = new Set<number>();
  let room = ROOM_ABOVE_LANES;
  for (const step of steps) {
    if (step.kind !== 'gates') continue;
    for (const { gate, qubits } of step.calls) {
      for (const qubit of qubits) touched.add(qubit);
      if (hasMatrix(gate)) room = Math.max(room, (gate.control?.base ?? gate).numQubits);
    }
  }
  return Math.max(touched.size, laneBits + room);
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
  readonly #programs = new Map<GateRun, Programs>();
  #cachedWeight = 0;

  constructor(body: Circuit, readout: Readout, kernels: Kernels) {
    this.kernels = kernels;
    this.steps = toSteps(lightCone(withMatrixGates(body), readout));
    this.numBits = body.numBits;
    this.capacity = capacityFor(this.steps, kernels.laneBits);
  }

  compiled(run: GateRun, layout: Layout): CompiledRun {
    let programs = this.#programs.get(run);
    if (!programs) {
      programs = { qubits: qubitsUsed(run.calls), byLayout: new Map() };
      this.#programs.set(run, programs);
    }
    const flipped = programs.qubits.filter((qubit) => layout.flipped.has(qubit));
    const key = `${layout.order.join()}/${flipped.join()}`;
    let program = programs.byLayout.get(key);
    if (program) return program;
    program = compile(run.calls, layout, this.kernels);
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
