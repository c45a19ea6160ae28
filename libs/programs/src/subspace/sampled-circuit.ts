import { hasMeasurement, type Circuit, type Measure } from '@shotyard/circuit';
import type { CircuitSource } from '@shotyard/contracts';
import { ResultSize } from '../job-size.ts';
import type { JobContext } from '../program.ts';
import { preparePub, type PreparedPub } from '../sampler/prepare.ts';
import type { SubspaceInput } from './schema.ts';

function measureAll(circuit: Circuit): Circuit {
  const { numQubits, numBits, operations } = circuit;
  const measure = (qubit: number): Measure => ({ kind: 'measure', qubit, bit: numBits + qubit });
  return {
    ...circuit,
    numBits: numBits + numQubits,
    registers: [{ name: 'meas', start: numBits, size: numQubits }],
    operations: operations.concat(Array.from({ length: numQubits }, (_, qubit) => measure(qubit))),
  };
}

/** A circuit that measures nothing has all its qubits measured. */
export function prepareCircuit(
  source: CircuitSource,
  { parameters, shots }: SubspaceInput & { shots: number },
  job: JobContext,
): PreparedPub {
  const ideal = job.idealCircuit(source, ['input', 'circuit']);
  const sweep = job.sweep(parameters, ideal, ['input', 'parameters']);
  const circuit = job.withNoise(hasMeasurement(ideal) ? ideal : measureAll(ideal));
  return preparePub({ circuit, sweep, shots }, ['input'], job, new ResultSize());
}
