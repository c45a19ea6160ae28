import { InputError, type ObservableSource, type Path } from '@shotyard/contracts';
import { ObservableReader } from '@shotyard/quantum';
import { ResultSize } from '../job-size.ts';
import type { JobContext } from '../program.ts';
import { placeOf, readNested } from '../pubs/nested-lists.ts';
import { broadcastShapes, checkElements, formatShape, sizeOf, type Shape } from '../pubs/shape.ts';
import { rowsOf, type Sweep } from '../pubs/sweep.ts';
import { checkUnmeasured } from '../pubs/unmeasured.ts';
import type { Precision } from './choose-estimation.ts';
import type { Question } from './estimation.ts';
import { Pairing } from './pairing.ts';
import type { EstimatorInput, EstimatorPub } from './schema.ts';

/** A value and its error, as text and in the npz. */
const ELEMENT_BYTES = 2 * (25 + 8);

export interface ReadPub {
  readonly path: Path;
  readonly sweep: Sweep;
  readonly pairing: Pairing;
  readonly question: Question;
  readonly precision: Precision;
}

function pair(parameters: Shape, observables: Shape, path: Path): Pairing {
  const shape = broadcastShapes(parameters, observables);
  if (!shape) {
    const message =
      `The observables have the shape ${formatShape(observables)} and the parameter values ` +
      `${formatShape(parameters)}, which do not broadcast. To pair each with each, put every ` +
      'observable in a list of its own.';
    throw InputError.at([...path, 'observables'], message);
  }
  checkElements(shape, path);
  return new Pairing(shape, parameters, observables);
}

/** With extrapolation, the shards also hand on a covariance for each pair of factors. */
function elementBytes({ mitigation }: EstimatorInput): number {
  const factors = mitigation?.zne?.noiseFactors.length ?? 0;
  const points =
    (mitigation?.zne?.curvesAt?.length ?? 0) * (mitigation?.zne?.extrapolators.length ?? 0);
  return ELEMENT_BYTES * ((mitigation ? 2 : 1) + 2 * factors + points) + 8 * factors ** 2;
}

function precisionOf({ precision, shots }: EstimatorInput | EstimatorPub, path: Path): Precision {
  if (shots === undefined) return { value: precision, path: [...path, 'precision'] };
  if (precision === undefined) return { value: undefined, shots, path: [...path, 'shots'] };
  throw InputError.at([...path, 'shots'], 'Give "shots" or "precision", but not both.');
}

/** Reads one PUB at a time, so that a job's first fault is the one reported. */
export function* readPubs(input: EstimatorInput, job: JobContext): Generator<ReadPub> {
  const size = new ResultSize();
  const reader = new ObservableReader();
  const general = precisionOf(input, ['input']);

  const readPub = (pub: EstimatorPub, path: Path): ReadPub => {
    const circuit = job.circuit(pub.circuit, [...path, 'circuit']);
    checkUnmeasured(circuit, 'The estimator', [...path, 'circuit']);
    const sweep = job.sweep(pub.parameters, circuit, [...path, 'parameters']);
    const listPath = [...path, 'observables'];
    const { shape, lines } = readNested<ObservableSource>(pub.observables, listPath);
    checkElements(shape, listPath);
    const pairing = pair(sweep.shape, shape, path);
    size.add(sizeOf(pairing.shape) * elementBytes(input), path);

    const observables = lines
      .flat()
      .map((source, i) =>
        reader.read(source, circuit.numQubits, [...listPath, ...placeOf(i, shape)]),
      );
    const sets = Array.from({ length: pairing.sets }, (_, set) => pairing.membersOf(set));
    const own = precisionOf(pub, path);
    const precision = own.value === undefined && !own.shots ? general : own;
    const question = { circuit, values: rowsOf(sweep), readout: job.readout, observables, sets };
    return { path, sweep, pairing, question, precision };
  };

  for (const [index, pub] of input.pubs.entries()) yield readPub(pub, ['input', 'pubs', index]);
}
