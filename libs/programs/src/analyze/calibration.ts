import { InputError, type BlochVector, type DatasetHeader, type Path } from '@shotyard/contracts';
import { countOnes, dot, readVector, type Dataset } from '@shotyard/datasets';
import { sum, upTo } from '@shotyard/linalg';
import { undivided, type Analysis, type Asked, type Subject } from './analysis.ts';
import { secondMoments } from './duals.ts';
import type { CalibrationSource, QuantityOf } from './quantities.ts';
import {
  checkOneForEachQubit,
  checkSettingCount,
  checkStates,
  companion,
  readingSeconds,
  whyNoShadows,
} from './requirements.ts';
import { errorOfMean } from './statistics.ts';

/** For each qubit. Readout that flips with the chance p has G = 1 - p. */
export interface GVector {
  readonly values: readonly number[];
  readonly stderrs: readonly number[];
}

export interface Calibration {
  readonly seconds: number;
  /** For a point of the dataset that it corrects. */
  at(point: number): Promise<GVector>;
}

/** What a robust shadow multiplies the X, Y and Z parts of a qubit by. */
export function correction(g: number): number {
  return 1 / (2 * g - 1);
}

export function whyUncorrectable(g: GVector, qubits: Iterable<number>): string | undefined {
  for (const qubit of qubits) {
    if (g.values[qubit] > 0.5) continue;
    return `The calibration gives G = ${g.values[qubit]} for qubit ${qubit}, and it must be above 1/2.`;
  }
  return undefined;
}

function checkLocal({ measurement }: DatasetHeader, path: Path): void {
  if (measurement.kind !== 'dilation' && measurement.kind !== 'brickwork') return;
  const message = `Robust shadows need one-qubit bases, and this dataset is of a ${measurement.kind}.`;
  throw InputError.at(path, message);
}

/**
 * G = 1 + mean of x (m - x) / 2 E[x^2], where a setting's outcomes, as 1 or -1, have the ideal mean
 * x and the observed mean m. For uniform bases and a pure state, E[x^2] is 1/3.
 */
async function measureG(
  dataset: Dataset,
  point: number,
  state: readonly BlochVector[],
  spreads: readonly number[],
): Promise<GVector> {
  const { settings, shotsPerSetting: shots } = dataset.header;
  const [totals, squares] = [new Float64Array(state.length), new Float64Array(state.length)];
  const vector = new Float64Array(3);
  for await (const { block, from, to } of dataset.spans(dataset.whole(point))) {
    state.forEach((own, qubit) => {
      const outcomes = block.outcomePlane(qubit);
      for (let setting = from; setting < to; setting++) {
        readVector(block, setting, qubit, vector);
        const ideal = dot(vector, own);
        if (ideal === 0) continue;
        const observed = 1 - (2 * countOnes(outcomes, setting * shots, shots)) / shots;
        const loss = (ideal * (observed - ideal)) / (2 * spreads[qubit]);
        totals[qubit] += loss;
        squares[qubit] += loss ** 2;
      }
    });
  }
  // No flip at all among the shots does not show that there is none: it allows about one.
  const leastError = (qubit: number): number => 1 / (settings * shots * spreads[qubit]);
  return {
    values: Array.from(totals, (total) => 1 + total / settings),
    stderrs: Array.from(
      totals,
      (total, qubit) => errorOfMean(total, squares[qubit], settings) || leastError(qubit),
    ),
  };
}

function calibrationFrom(
  dataset: Dataset,
  given: readonly BlochVector[] | undefined,
  path: Path,
): Calibration {
  const { header } = dataset;
  const { numQubits, measurement, settings } = header;
  checkLocal(header, path);
  const reason = whyNoShadows(header);
  if (reason) throw InputError.at(path, reason);
  checkSettingCount(header, 2, path);
  const state = given ?? Array.from({ length: numQubits }, (): BlochVector => [0, 0, 1]);
  checkStates(state, numQubits, [...path, 'state']);
  const spreads = state.map((own, qubit) =>
    dot(
      own,
      secondMoments(measurement, qubit).map((row) => dot(row, own)),
    ),
  );
  const blind = spreads.findIndex((spread) => spread < 1e-12);
  if (blind >= 0) {
    throw InputError.at(
      path,
      `In this state, all outcomes of qubit ${blind} are equally likely, so they cannot show an error.`,
    );
  }
  let latest: { point: number; g: GVector } | undefined;
  return {
    seconds: readingSeconds(header) + 3e-8 * settings * numQubits,
    async at(point) {
      if (latest?.point !== point)
        latest = { point, g: await measureG(dataset, point, state, spreads) };
      return latest.g;
    },
  };
}

/** Why a calibration, with its `own` header if it is a dataset, may not describe the data's readout. */
function* doubtsAbout(data: DatasetHeader, own: DatasetHeader | undefined): Generator<string> {
  const isUntwirled = ({ measurement, twirled }: DatasetHeader): boolean =>
    measurement.kind === 'bases' && !twirled;
  const evenOnly = 'corrects only readout that flips 0 and 1 equally often.';
  if (isUntwirled(data)) yield `The data are not twirled, so a calibration ${evenOnly}`;
  else if (own && isUntwirled(own)) yield `The calibration is not twirled, so it ${evenOnly}`;
  if (!own) return;
  const [measured, calibrated] = [data, own].map(
    ({ qubits, numQubits }) => qubits ?? upTo(numQubits),
  );
  const moved = measured.findIndex((qubit, position) => qubit !== calibrated[position]);
  if (moved < 0) return;
  yield (
    `The data of the circuit's qubit ${measured[moved]} are corrected with a calibration of ` +
    `qubit ${calibrated[moved]}. Give both jobs the same "qubits".`
  );
}

/** The calibrations of one job's quantities. Equal ones are one object, since their errors are too. */
export class Calibrations {
  readonly #subject: Subject;
  readonly #known = new Map<string, Calibration>();

  constructor(subject: Subject) {
    this.#subject = subject;
  }

  /** To correct a dataset with this header. */
  read(
    source: CalibrationSource | undefined,
    header: DatasetHeader,
    path: Path,
  ): Calibration | undefined {
    if (!source) return undefined;
    checkLocal(header, path);
    const key = JSON.stringify([source, header.numQubits]);
    if (!this.#known.has(key)) this.#known.set(key, this.#readNew(source, header.numQubits, path));
    const { job } = this.#subject;
    const own = Array.isArray(source) ? undefined : job.datasets.find(source.dataset, path).header;
    for (const doubt of doubtsAbout(header, own)) job.warn(doubt);
    return this.#known.get(key);
  }

  #readNew(source: CalibrationSource, width: number, path: Path): Calibration {
    if (Array.isArray(source)) {
      checkOneForEachQubit(source, width, path);
      const g = { values: source, stderrs: source.map(() => 0) };
      return { seconds: 0, at: () => Promise.resolve(g) };
    }
    const other = companion(this.#subject, source.dataset, [...path, 'dataset']);
    const { numQubits } = other.dataset.header;
    if (numQubits !== width) {
      throw InputError.at(
        [...path, 'dataset'],
        `The calibration has ${numQubits} qubits, and the data have ${width}.`,
      );
    }
    const own = calibrationFrom(other.dataset, source.state, path);
    return { seconds: own.seconds, at: (point) => own.at(other.pointFor(point)) };
  }
}

/** The vector G itself. Its mean over the qubits is the value. */
export function calibrationVector(
  { state, path }: Asked<QuantityOf<'calibration'>>,
  { dataset }: Subject,
): Analysis {
  const calibration = calibrationFrom(dataset, state, path);
  return undivided({ seconds: calibration.seconds, memoryBytes: 0 }, async (point) => {
    const { values, stderrs } = await calibration.at(point);
    const stderr = Math.sqrt(sum(stderrs.map((one) => one ** 2))) / values.length;
    return {
      value: sum(values) / values.length,
      stderr,
      values: [...values],
      stderrs: [...stderrs],
    };
  });
}
