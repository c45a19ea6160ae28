import {
  datasetHeaderSchema,
  InputError,
  LIMITS,
  parseInput,
  type DatasetDescription,
  type DatasetHeader,
  type Path,
} from '@shotyard/contracts';
import { parseJson, type NpyArray } from '@shotyard/formats';
import type { Basis } from '../bases.ts';
import { headerFor } from '../dataset-builder.ts';
import { pointsOf } from '../dataset.ts';
import { SETTING_TOLERANCE } from '../given-settings.ts';

const givenHeaderSchema = datasetHeaderSchema.partial({
  version: true,
  settingsPerBlock: true,
  random: true,
  twirled: true,
  shape: true,
});

function fault(path: Path, message: string): InputError {
  return InputError.at(['header', ...path], message);
}

function checkLength(
  path: Path,
  list: readonly unknown[] | undefined,
  wanted: number,
  of: string,
): void {
  if (!list || list.length === wanted) return;
  throw fault(
    path,
    `The list has length ${list.length}, and needs ${wanted}: one entry for each ${of}.`,
  );
}

function isNear(value: number, wanted: number): boolean {
  return Math.abs(value - wanted) <= SETTING_TOLERANCE;
}

function checkWeightedVectors(path: Path, list: readonly Basis[], areEffects: boolean): void {
  list.forEach(({ vector }, i) => {
    const length = Math.hypot(...vector);
    if (!isNear(length, 1))
      throw fault([...path, i, 'vector'], `The length is ${length}, and must be 1.`);
  });
  const total = list.reduce((sum, { weight }) => sum + weight, 0);
  if (!areEffects) {
    if (!isNear(total, 1)) throw fault(path, `The weights sum to ${total}, and must sum to 1.`);
    return;
  }
  // An effect is weight (I + vector . sigma) / 2.
  const rest = Math.hypot(
    ...[0, 1, 2].map((i) => list.reduce((sum, { vector, weight }) => sum + weight * vector[i], 0)),
  );
  if (isNear(total, 2) && isNear(rest, 0)) return;
  const message = `The effects do not sum to the identity: the weights sum to ${total} and the weighted vectors to a length of ${rest}, in place of 2 and 0.`;
  throw fault(path, message);
}

function checkMeasurement({ measurement, numQubits, shotsPerSetting }: DatasetDescription): void {
  if (measurement.kind === 'unknown' && shotsPerSetting === 0) {
    throw fault(['shotsPerSetting'], 'With unknown settings and no shots, the dataset is empty.');
  }
  if (measurement.kind === 'dilation' && shotsPerSetting !== 1) {
    throw fault(
      ['shotsPerSetting'],
      'A dilation has 1 shot for each setting. Count the shots in "settings".',
    );
  }
  if (measurement.kind !== 'bases' && measurement.kind !== 'dilation') return;
  const [key, lists] =
    measurement.kind === 'bases' ? ['bases', measurement.bases] : ['effects', measurement.effects];
  checkLength(['measurement', key], lists, numQubits, 'qubit');
  lists.forEach((list, qubit) =>
    checkWeightedVectors(['measurement', key, qubit], list, key === 'effects'),
  );
}

function jsonOf(array: NpyArray): unknown {
  const text = array.text(LIMITS.bodyBytes);
  try {
    return parseJson(text);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(error.problems.map((problem) => ({ ...problem, path: array.name })));
  }
}

/** The header of Shotyard's own NPZ, which anyone may have written. */
export function readNpzHeader(array: NpyArray): DatasetHeader {
  const given = parseInput(givenHeaderSchema, jsonOf(array), ['header']);
  const { shape = [], random = true, twirled = false, qubits } = given;
  const description = { ...given, shape, random, twirled };
  const points = pointsOf(description);
  if (points > LIMITS.pubElements) {
    throw fault(
      ['shape'],
      `The sweep has ${points} points, past the limit of ${LIMITS.pubElements}.`,
    );
  }
  checkLength(['qubits'], qubits, given.numQubits, 'qubit');
  if (qubits && new Set(qubits).size < qubits.length)
    throw fault(['qubits'], 'A qubit is listed twice.');
  for (const key of ['discardedWeight', 'largestBond'] as const)
    checkLength([key], given[key], points, 'point');
  checkMeasurement(description);
  return headerFor(description, ['header']);
}
