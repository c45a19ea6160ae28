import type { Circuit, GateCall, Noise, Operation } from '@shotyard/circuit';
import type { Refusal } from '../backend.ts';
import { recognise } from './clifford/recognise.ts';
import { describeCall, whyNotClifford, whyNotPauli } from './clifford/refusals.ts';
import { errorRate } from './compile/channel-table.ts';

/** Loops are taken to turn this often. */
const USUAL_TURNS = 3;

export const NO_VALUES = new Float64Array(0);

/** What a circuit of Clifford gates and Pauli noise holds. Counts are for one shot. */
export class Survey {
  /** The qubits that anything acts on. */
  width = 0;
  gateSteps = 0;
  cxCount = 0;
  tilts = 0;
  /** Resets included. */
  measurements = 0;
  resets = 0;
  /** One for each qubit of each use of a channel. */
  sites = 0;
  /** The mean number, misread outcomes included. */
  errors = 0;
  hasControl = false;
  /** The calls whose angles are not all numbers. */
  readonly parametric: GateCall[] = [];
  readonly #touched: Uint8Array;
  readonly #values: Float64Array | undefined;
  readonly #rates = new Map<Noise['channel'], number>();

  private constructor(numQubits: number, values: Float64Array | undefined) {
    this.#touched = new Uint8Array(numQubits);
    this.#values = values;
  }

  /** Stops at the first operation that the backend cannot take, for one row of parameters. */
  static of(circuit: Circuit, values: Float64Array | undefined): Survey | Refusal {
    const survey = new Survey(circuit.numQubits, values);
    const refused = survey.#addAll(circuit.operations, 1);
    if (refused) return { refused };
    for (const isTouched of survey.#touched) survey.width += isTouched;
    return survey;
  }

  #addAll(operations: readonly Operation[], times: number): string | undefined {
    for (let i = 0; i < operations.length; i++) {
      const refused = this.#add(operations[i], times);
      if (refused) return refused;
    }
    return undefined;
  }

  #add(operation: Operation, times: number): string | undefined {
    switch (operation.kind) {
      case 'gate':
        return this.#addGate(operation, times);
      case 'noise':
        return this.#addNoise(operation, times);
      case 'measure':
      case 'reset':
        this.#touched[operation.qubit] = 1;
        this.measurements += times;
        if (operation.kind === 'reset') this.resets += times;
        else if (operation.flips) this.errors += times * Math.max(...operation.flips);
        return undefined;
      case 'barrier':
      case 'delay':
        return undefined;
      default:
        this.hasControl = true;
        if (operation.kind === 'while') {
          return this.#addAll(operation.body, Math.min(times * USUAL_TURNS, USUAL_TURNS ** 3));
        }
        if (operation.kind !== 'if') return undefined;
        return this.#addAll(operation.then, times) ?? this.#addAll(operation.otherwise, times);
    }
  }

  #addGate(call: GateCall, times: number): string | undefined {
    const { params, qubits } = call;
    if (params.length > 0 && params.some((angle) => typeof angle !== 'number')) {
      if (!this.#values)
        return `${describeCall(call)} has an angle that is not known to be Clifford`;
      this.parametric.push(call);
    }
    const values = this.#values ?? NO_VALUES;
    const clifford = recognise(call, values);
    if (!clifford) return whyNotClifford(call, values);
    for (let i = 0; i < qubits.length; i++) this.#touched[qubits[i]] = 1;
    this.gateSteps += times * Math.max(clifford.size, 1);
    this.cxCount += times * clifford.cxCount;
    this.tilts += times * clifford.tilts;
    return undefined;
  }

  #addNoise(noise: Noise, times: number): string | undefined {
    const { channel, qubits } = noise;
    if (!channel.paulis) return whyNotPauli(noise);
    let rate = this.#rates.get(channel);
    if (rate === undefined) this.#rates.set(channel, (rate = errorRate(channel.paulis)));
    for (let i = 0; i < qubits.length; i++) this.#touched[qubits[i]] = 1;
    this.sites += times * qubits.length;
    this.errors += times * rate;
    return undefined;
  }
}
