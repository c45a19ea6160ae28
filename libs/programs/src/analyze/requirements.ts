import { InputError, type DatasetHeader, type Path } from '@shotyard/contracts';
import { datasetBytes, isFixed, pointsOf, type Dataset } from '@shotyard/datasets';
import { formatShape } from '../pubs/shape.ts';
import type { Subject } from './analysis.ts';

/** What reading a dataset from the database costs. */
const SECONDS_PER_BYTE = 4e-9;

export function readingSeconds(header: DatasetHeader): number {
  return (SECONDS_PER_BYTE * datasetBytes(header)) / pointsOf(header);
}

/** All shots are of one setting and independent. Those that share one of several twirls are not. */
export function sharesNothing(header: DatasetHeader): boolean {
  const { measurement, twirled, settings, shotsPerSetting } = header;
  return isFixed(measurement) && (!twirled || settings === 1 || shotsPerSetting === 1);
}

/** Settings are the independent units of every error, so shots that share nothing count as settings. */
export function inUnits(dataset: Dataset, path: Path): Dataset {
  if (dataset.header.shotsPerSetting === 0)
    throw InputError.at(path, 'The dataset has settings, but no shots.');
  return sharesNothing(dataset.header) ? dataset.asSingleShots() : dataset;
}

export function checkSettingCount({ settings }: DatasetHeader, least: number, path: Path): void {
  if (settings >= least) return;
  const message = `This takes at least ${least} settings, with its error, and the dataset has ${settings}.`;
  throw InputError.at(path, message);
}

/** Why no snapshot of the state can be made from a shot, if there is a reason. */
export function whyNoShadows({ measurement, random }: DatasetHeader): string | undefined {
  if (measurement.kind === 'unknown') return 'The dataset has outcomes, but not their settings.';
  if (random) return undefined;
  return "The dataset's settings are clearly not uniform and independent random draws.";
}

/** A dataset that goes with the subject: point by point, or its one point with all. */
export function companion(
  { dataset, job }: Subject,
  id: string,
  path: Path,
): { dataset: Dataset; pointFor(point: number): number } {
  const other = job.datasets.find(id, path);
  checkSweepsMatch(other.header.shape, dataset.header.shape, path);
  const single = pointsOf(other.header) === 1;
  return { dataset: inUnits(other, path), pointFor: (point) => (single ? 0 : point) };
}

export function checkSweepsMatch(
  other: readonly number[],
  own: readonly number[],
  path: Path,
): void {
  if (other.every((axis) => axis === 1) || other.join() === own.join()) return;
  const message =
    `That dataset's sweep has the shape ${formatShape(other)}. It must have a single point, or ` +
    `the shape ${formatShape(own)}.`;
  throw InputError.at(path, message);
}

export function checkQubits(
  qubits: readonly number[],
  width: number,
  owner: string,
  path: Path,
): void {
  const seen = new Set<number>();
  qubits.forEach((qubit, i) => {
    if (qubit >= width) {
      const message = `There is no qubit ${qubit}: the ${owner} has the qubits 0 to ${width - 1}.`;
      throw InputError.at([...path, i], message);
    }
    if (seen.has(qubit)) throw InputError.at([...path, i], `Qubit ${qubit} is listed twice.`);
    seen.add(qubit);
  });
}

export function checkOneForEachQubit(list: readonly unknown[], width: number, path: Path): void {
  if (list.length === width) return;
  throw InputError.at(
    path,
    `This has ${list.length} entries, but needs one for each of ${width} qubits.`,
  );
}

export function checkStates(
  vectors: readonly (readonly number[])[],
  width: number,
  path: Path,
): void {
  checkOneForEachQubit(vectors, width, path);
  const long = vectors.findIndex((vector) => Math.hypot(...vector) > 1 + 1e-6);
  if (long < 0) return;
  const message = `This Bloch vector has length ${Math.hypot(...vectors[long])}, so it is no state.`;
  throw InputError.at([...path, long], message);
}

/** Numbers could be meant as the circuit's, and would then silently name other qubits. */
export function warnOfNumbering({ dataset, job }: Subject): void {
  const { qubits } = dataset.header;
  const moved = qubits?.findIndex((qubit, position) => qubit !== position) ?? -1;
  if (moved < 0) return;
  job.warn(
    `Quantities count the dataset's qubits from 0: its qubit ${moved} is the circuit's qubit ${qubits![moved]}.`,
  );
}
