import { InputError } from '@shotyard/contracts';
import { toRows, trace, type Matrix } from '@shotyard/linalg';
import { noValue, undivided, type Analysis, type Asked } from '../analysis.ts';
import type { QuantityOf } from '../quantities.ts';
import type { Questioning } from '../questioning.ts';
import { batchBounds, NUDGE } from '../statistics.ts';
import { BatchShadows, checkBatches, defaultBatches, whyNoBatches } from './batch-shadows.ts';
import { matrixOf, scaled } from './pauli-vector.ts';
import {
  correctionsOf,
  letterFactors,
  repetitions,
  type Corrections,
} from './robust-statistics.ts';
import { sumOfVectors } from './trace-moments.ts';

const MOST_QUBITS = 8;
/** An entry and its error, as objects or as text. */
const ENTRY_BYTES = 200;

/** The mean snapshot. It is unbiased and has trace 1, and so it need not be positive. */
export function densityMatrix(
  asked: Asked<QuantityOf<'density-matrix'>>,
  questioning: Questioning,
): Analysis {
  const { path } = asked;
  const { dataset } = questioning.subject;
  const { header } = dataset;
  const qubits = questioning.subsystem(asked.qubits, path);
  const reason =
    qubits.length > MOST_QUBITS
      ? `A density matrix has at most ${MOST_QUBITS} qubits, and the subsystem has ${qubits.length}.`
      : whyNoBatches(header, qubits);
  if (reason) throw InputError.at(path, reason);
  const calibrations = [
    questioning.calibrations.read(asked.calibration, header, [...path, 'calibration']),
  ];
  const batches = asked.batches ?? defaultBatches(header.settings, qubits.length, 1);
  checkBatches(batches, header.settings, 1, path);
  const shadows = new BatchShadows(dataset, qubits, batches);
  const shares = batchBounds(header.settings, batches).map(
    ({ start, end }) => (end - start) / header.settings,
  );
  const entries = 4 ** qubits.length;
  const cost = {
    seconds:
      shadows.seconds +
      1e-7 * entries * (batches + repetitions({ qubits, calibrations })) +
      (calibrations[0]?.seconds ?? 0),
    memoryBytes: shadows.memoryBytes,
    partBytes: ENTRY_BYTES * entries,
  };

  return undivided(cost, async (point) => {
    const corrections = await correctionsOf({ qubits, calibrations, point });
    if ('reason' in corrections) return noValue(corrections.reason);
    const corrected = (vector: Float64Array, [own]: Corrections): Matrix =>
      matrixOf(scaled(vector, letterFactors(own)));
    const vectors = await shadows.at(point);
    const meanVector = sumOfVectors(
      vectors.map((vector, batch) => vector.map((part) => part * shares[batch])),
    );
    const mean = corrected(meanVector, corrections.central);
    const variances = new Float64Array(mean.data.length);
    const addSquares = ({ data }: Matrix, weight: number): void =>
      data.forEach((part, at) => (variances[at] += weight * (part - mean.data[at]) ** 2));
    vectors.forEach((vector, batch) =>
      addSquares(corrected(vector, corrections.central), shares[batch] / (batches - 1)),
    );
    for (const nudged of corrections.nudged) addSquares(corrected(meanVector, nudged), NUDGE ** -2);
    const matrixStderr = toRows({ ...mean, data: variances.map(Math.sqrt) });
    return { value: trace(mean)[0], stderr: 0, batches, matrix: toRows(mean), matrixStderr };
  });
}
