import { isDynamic, outputBits, splitFinalMeasurements, type Circuit } from '@shotyard/circuit';
import { formatPath, InputError, type Path } from '@shotyard/contracts';
import type { JobContext } from '../../program.ts';
import { formatShape } from '../../pubs/shape.ts';
import type { Asked, Subject } from '../analysis.ts';
import type { QuantityOf } from '../quantities.ts';

export type AskedCrossEntropy = Asked<QuantityOf<'xeb' | 'self-xeb'>>;

/** The circuit that a dataset is compared with. It has no measurements. */
export interface IdealCircuit {
  readonly circuit: Circuit;
  valuesAt(point: number): Float64Array;
}

/** Each reading counts towards a job's limits, and an analysis may be built many times. */
const circuitsRead = new WeakMap<JobContext, Map<string, Circuit>>();

function readOnce(job: JobContext, source: AskedCrossEntropy['circuit'], path: Path): Circuit {
  const known = circuitsRead.get(job) ?? new Map<string, Circuit>();
  const key = formatPath(path);
  const circuit = known.get(key) ?? job.idealCircuit(source, path);
  circuitsRead.set(job, known.set(key, circuit));
  return circuit;
}

function withoutMeasurements(circuit: Circuit, path: Path): Circuit {
  if (isDynamic(circuit)) {
    const message =
      'The ideal circuit must have one final state, but this one has mid-circuit measurement, ' +
      'reset or classical control.';
    throw InputError.at(path, message);
  }
  const { body, measurements } = splitFinalMeasurements(circuit);
  const bits = outputBits(circuit);
  const crossed = measurements.find(({ qubit, bit }) => bits[qubit] !== bit);
  if (!crossed) return body;
  const message =
    `Qubit ${crossed.qubit} is measured into another bit than bit ${crossed.qubit}. The circuit's ` +
    "qubit i is compared with the dataset's qubit i, so measure it into bit i, or not at all.";
  throw InputError.at(path, message);
}

export function idealCircuit(asked: AskedCrossEntropy, { dataset, job }: Subject): IdealCircuit {
  const { numQubits, shape } = dataset.header;
  const path = [...asked.path, 'circuit'];
  const given = readOnce(job, asked.circuit, path);
  if (given.numQubits !== numQubits) {
    const message = `The circuit has a width of ${given.numQubits}, and the dataset of ${numQubits}.`;
    throw InputError.at(path, message);
  }
  const circuit = withoutMeasurements(given, path);

  const sweepPath = [...asked.path, 'parameters'];
  const sweep = job.sweep(asked.parameters, given, sweepPath);
  if (sweep.rows !== 1 && sweep.shape.join() !== shape.join()) {
    const message =
      `These values have the shape ${formatShape(sweep.shape)}. They must be a single point, or ` +
      `have the dataset's shape, ${formatShape(shape)}.`;
    throw InputError.at(sweepPath, message);
  }
  return { circuit, valuesAt: (point) => sweep.values(sweep.rows === 1 ? 0 : point) };
}
