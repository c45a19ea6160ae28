import { countOperations, type Circuit } from '@shotyard/circuit';
import {
  InputError,
  LIMITS,
  formatPath,
  isLibraryCall,
  isQpySource,
  quoted,
  type CircuitSource,
  type InlineCircuit,
  type ParameterValues,
  type Path,
} from '@shotyard/contracts';
import type { CircuitReading } from '@shotyard/formats';
import { readInlineCircuit } from './library/read-inline-circuit.ts';
import { listNames, readSweep, type Sweep } from './pubs/sweep.ts';

/**
 * A few bytes can stand for a huge circuit, and a job may have thousands of them. Each use counts,
 * because each is checked and priced at submission. Only unrolling is done once for all uses.
 */
const JOB_LIMITS = {
  operations: 4 * LIMITS.operations,
  bits: 20 * LIMITS.bits,
  'steps of unrolling': 40 * LIMITS.operations,
};

/** Reads the circuits of one job. One that several PUBs repeat is read once. */
export class JobCircuits {
  readonly #stored: ReadonlyMap<string, InlineCircuit>;
  readonly #warn: (message: string) => void;
  readonly #read = new Map<InlineCircuit, CircuitReading>();
  readonly #byKeys = new Map<string, InlineCircuit>();
  /** By a circuit's list of parameters, which its noisy form shares. */
  readonly #declaredParameters = new Map<readonly string[], readonly string[]>();
  readonly #used = { operations: 0, bits: 0, 'steps of unrolling': 0 };
  readonly #warned = new Set<string>();

  constructor(stored: ReadonlyMap<string, InlineCircuit>, warn: (message: string) => void) {
    this.#stored = stored;
    this.#warn = warn;
  }

  read(source: CircuitSource, path: Path): Circuit {
    const inline = this.#resolve(source, path);
    const { circuit } = this.#read.get(inline) ?? this.#readNew(inline, path);
    this.#use('operations', countOperations(circuit), path);
    this.#use('bits', circuit.numBits, path);
    return circuit;
  }

  /** Qiskit declares parameters in its order, but may rename them so that they sort in another. */
  sweep(values: ParameterValues | undefined, circuit: Circuit, path: Path): Sweep {
    const { parameters } = circuit;
    const sweep = readSweep(values, parameters, path);
    const declared = this.#declaredParameters.get(parameters) ?? parameters;
    if (Array.isArray(values) && declared.some((name, i) => name !== parameters[i])) {
      const message =
        `Values in a list go to the parameters sorted by name (${listNames(parameters)}), which ` +
        'is not the order in which the circuit declares them. Give the values by name to be sure.';
      this.#warnOnce('parameter order', path, message);
    }
    return sweep;
  }

  /** Equal calls of the library, and equal QPY, come back as one object. */
  #resolve(source: CircuitSource, path: Path): InlineCircuit {
    if (!isLibraryCall(source) && !isQpySource(source)) {
      return typeof source === 'object' && 'id' in source ? this.#find(source.id, path) : source;
    }
    const keys = JSON.stringify(source);
    if (!this.#byKeys.has(keys)) this.#byKeys.set(keys, source);
    return this.#byKeys.get(keys)!;
  }

  #readNew(inline: InlineCircuit, path: Path): CircuitReading {
    const reading = readInlineCircuit(inline, path);
    this.#use('steps of unrolling', reading.steps, path);
    this.#read.set(inline, reading);
    this.#declaredParameters.set(reading.circuit.parameters, reading.declaredParameters);
    for (const message of reading.warnings ?? []) this.#warnOnce(message, path, message);
    if (reading.shuffledGate !== undefined) {
      const message =
        `The gate ${quoted(reading.shuffledGate)} is called with its own parameters in another ` +
        "order. It runs as written, but Qiskit's exporter writes such calls by mistake: " +
        'decompose the gate before you export the circuit.';
      this.#warnOnce('shuffled gate', path, message);
    }
    return reading;
  }

  #use(what: keyof typeof JOB_LIMITS, amount: number, path: Path): void {
    if ((this.#used[what] += amount) <= JOB_LIMITS[what]) return;
    const message = `A job's circuits may have ${JOB_LIMITS[what]} ${what} in all. Use a sweep, or split the job.`;
    throw InputError.at(path, message);
  }

  /** Thousands of PUBs may share one mistake. */
  #warnOnce(topic: string, path: Path, message: string): void {
    if (!this.#warned.has(topic)) this.#warn(`${formatPath(path)}: ${message}`);
    this.#warned.add(topic);
  }

  #find(id: string, path: Path): InlineCircuit {
    const stored = this.#stored.get(id);
    if (stored !== undefined) return stored;
    throw InputError.at([...path, 'id'], `No stored circuit has the id ${quoted(id)}.`);
  }
}
