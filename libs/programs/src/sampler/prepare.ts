import { hasMeasurement, type Circuit, type Register } from '@shotyard/circuit';
import { InputError, type Path } from '@shotyard/contracts';
import {
  bytesPerShot,
  type Abilities,
  type Refusal,
  type SampleRow,
  type Shots,
} from '@shotyard/engines';
import type { Execution, RowValues } from '../execution/executor.ts';
import { ResultSize } from '../job-size.ts';
import type { JobContext } from '../program.ts';
import { shotParts, type PubLoad } from '../pubs/pub-shards.ts';
import { rowsOf, type Sweep } from '../pubs/sweep.ts';
import { Counts } from './counts.ts';
import type { SamplerInput } from './schema.ts';

/** A register's entry in the JSON, and its headers in the npz, beside its name. */
const REGISTER_BYTES = 256;

export interface PreparedPub {
  readonly registers: readonly Register[];
  readonly numBits: number;
  readonly sweep: Sweep;
  readonly shots: number;
  /** Each point of the sweep is this many rows of the load, which share out its shots. */
  readonly parts: number;
  readonly execution: Execution<SampleRow, Shots>;
  readonly load: PubLoad;
}

function resultBytes(registers: readonly Register[], points: number, shots: number): number {
  let [numBits, arrays] = [0, 0];
  for (const { name, size } of registers) {
    numBits += size;
    arrays += REGISTER_BYTES + 3 * name.length + points * shots * bytesPerShot(size);
  }
  return arrays + points * Counts.mostBytes(shots, numBits, registers.length);
}

export interface SampledPub {
  readonly circuit: Circuit;
  readonly sweep: Sweep;
  readonly shots: number;
  /** The rows by which a backend judges the angles, if not those of the sweep. */
  readonly quotedRows?: RowValues;
  /** A reason of the program's own not to use a backend. */
  readonly whyNot?: (abilities: Abilities) => Refusal | undefined;
}

export function preparePub(
  { circuit, sweep, shots, quotedRows = rowsOf(sweep), whyNot }: SampledPub,
  path: Path,
  job: JobContext,
  size: ResultSize,
): PreparedPub {
  const { registers, parameters } = circuit;
  const numBits = registers.reduce((total, register) => total + register.size, 0);
  if (!hasMeasurement(circuit) || numBits === 0) {
    const message =
      'The circuit has no measurement into a register, so there is nothing to sample. ' +
      'Measure its qubits, or use the estimator.';
    throw InputError.at([...path, 'circuit'], message);
  }
  size.add(resultBytes(registers, sweep.rows, shots), path);

  const execution = job.backends.choose(
    path,
    circuit,
    (on) => whyNot?.(on.backend.abilities) ?? on.sampling(circuit, shots, quotedRows),
  );
  const { quote } = execution;
  const parts = shotParts(quote, shots);
  const load = {
    rows: sweep.rows * parts,
    quote: { ...quote, seconds: quote.seconds / parts },
    rowBytes: Math.ceil(shots / parts) * bytesPerShot(numBits) + 8 * parameters.length,
  };
  return { registers, numBits, sweep, shots, parts, execution, load };
}

export function prepare(input: SamplerInput, job: JobContext): PreparedPub[] {
  const size = new ResultSize();
  return input.pubs.map((pub, index) => {
    const path = ['input', 'pubs', index];
    const circuit = job.circuit(pub.circuit, [...path, 'circuit']);
    const sweep = job.sweep(pub.parameters, circuit, [...path, 'parameters']);
    return preparePub({ circuit, sweep, shots: pub.shots ?? input.shots }, path, job, size);
  });
}
