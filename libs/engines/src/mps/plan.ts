import {
  countOperations,
  hasMatrix,
  unroll,
  unrollCall,
  type Circuit,
  type Operation,
} from '@shotyard/circuit';
import { toSteps, type GateRun, type Step } from '../dynamic/steps.ts';
import { lightCone, type Readout } from '../light-cone.ts';
import { toBlocks, type Block } from './blocks.ts';

/** A longer circuit is unrolled run by run as it is simulated, and its blocks are not kept. */
const MOST_KEPT = 100_000;

function qubitsOfStep(step: Step): readonly (readonly number[])[] {
  if (step.kind === 'gates') return step.calls.map(({ qubits }) => qubits);
  if (step.kind === 'noise') return [step.qubits];
  return 'qubit' in step ? [[step.qubit]] : [];
}

/** The part of a circuit that a readout depends on, and where its qubits are in the chain. */
export class Plan {
  readonly steps: readonly Step[];
  readonly numBits: number;
  /** The number of sites. */
  readonly width: number;
  /** The qubits that are used keep their order. Any other has -1. */
  readonly siteOf: Int32Array;
  readonly operations: number;
  readonly keepsBlocks: boolean;
  readonly #blocks = new WeakMap<GateRun, readonly Block[]>();

  constructor(body: Circuit, readout: Readout) {
    this.operations = countOperations(body);
    this.keepsBlocks = this.operations <= MOST_KEPT;
    const cone: Operation[] = lightCone(this.keepsBlocks ? unroll(body, hasMatrix) : body, readout);
    this.steps = toSteps(cone);
    this.numBits = body.numBits;
    const isUsed = new Int32Array(body.numQubits);
    for (const qubit of readout.qubits) isUsed[qubit] = 1;
    for (const step of this.steps) {
      for (const qubits of qubitsOfStep(step)) for (const qubit of qubits) isUsed[qubit] = 1;
    }
    let width = 0;
    this.siteOf = isUsed.map((used) => (used ? width++ : -1));
    this.width = width;
  }

  /** Quick, but in a long circuit a block may be a custom gate, which has no matrix. */
  outline(run: GateRun): readonly Block[] {
    return this.keepsBlocks ? this.blocks(run) : toBlocks(run.calls);
  }

  blocks(run: GateRun): readonly Block[] {
    if (!this.keepsBlocks)
      return toBlocks(run.calls.flatMap((call) => unrollCall(call, hasMatrix)));
    let blocks = this.#blocks.get(run);
    if (!blocks) this.#blocks.set(run, (blocks = toBlocks(run.calls)));
    return blocks;
  }
}
