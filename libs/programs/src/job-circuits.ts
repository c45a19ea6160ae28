import { countOperations, type Circuit } from '@shotyard/circuit';
import {
  InputError,
  LIMITS,
  quoted,
  type CircuitSource,
  type InlineCircuit,
  type Path,
} from '@shotyard/contracts';
import { readCircuit } from '@shotyard/formats';

/**
 * A few bytes can stand for a huge circuit, and a job may have thousands of them. Each use counts,
 * because each is checked and priced at submission.
 */
const JOB_OPERATIONS = 4 * LIMITS.operations;

/** Reads the circuits of one job. One that several PUBs repeat is read once. */
export class JobCircuits {
  readonly #stored: ReadonlyMap<string, InlineCircuit>;
  readonly #read = new Map<InlineCircuit, Circuit>();
  #operations = 0;

  constructor(stored: ReadonlyMap<string, InlineCircuit>) {
    this.#stored = stored;
  }

  read(source: CircuitSource, path: Path): Circuit {
    const isStored = typeof source === 'object' && 'id' in source;
    const inline = isStored ? this.#find(source.id, path) : source;
    const circuit = this.#read.get(inline) ?? readCircuit(inline, path);
    this.#operations += countOperations(circuit);
    if (this.#operations > JOB_OPERATIONS) {
      const message = `A job's circuits may have ${JOB_OPERATIONS} operations in all. Use a sweep, or split the job.`;
      throw InputError.at(path, message);
    }
    this.#read.set(inline, circuit);
    return circuit;
  }

  #find(id: string, path: Path): InlineCircuit {
    const stored = this.#stored.get(id);
    if (stored !== undefined) return stored;
    throw InputError.at([...path, 'id'], `No stored circuit has the id ${quoted(id)}.`);
  }
}
