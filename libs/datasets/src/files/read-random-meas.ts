import { InputError, LIMITS } from '@shotyard/contracts';
import { indexText, shapeText, type NpyArray, type NpzArchive } from '@shotyard/formats';
import { Block } from '../block.ts';
import { DatasetBuilder, headerFor } from '../dataset-builder.ts';
import type { PackedDataset } from '../dataset.ts';
import { seemRandom, settingsOfUnitaries } from '../given-settings.ts';
import { fillOutcomes, type OutcomeRows } from './outcome-rows.ts';
import { readUnitaries } from './read-unitaries.ts';

const RESULTS = 'measurement_results';
const UNITARIES = ['measurement_settings', 'local_unitaries', 'basis_transformation'];
const ALLOWED = 'Outcomes must be all 0 or 1, or all 1 or 2.';

export function isRandomMeas(archive: NpzArchive): boolean {
  return [RESULTS, ...UNITARIES].some((name) => archive.has(name));
}

function holdsMatrices(archive: NpzArchive, name: string): boolean {
  try {
    return archive.array(name).shape.slice(-2).join() === '2,2';
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

function findUnitaries(archive: NpzArchive): NpyArray | undefined {
  const [name, second] = UNITARIES.filter((key) => archive.has(key));
  if (second) throw InputError.at([second], `The archive also has "${name}". Keep one of the two.`);
  if (name) return archive.array(name);
  // Settings under another name would be dropped without a word.
  const other = archive.names.find((key) => key !== RESULTS && holdsMatrices(archive, key));
  if (other === undefined) return undefined;
  const message =
    'This looks like settings. Name it "measurement_settings", or "local_unitaries" for one setting, or remove it.';
  throw InputError.at([other], message);
}

/** The numbers of settings, shots and qubits, once the shapes are known to agree. */
function dimensionsOf(results?: NpyArray, unitaries?: NpyArray): [number, number, number] {
  const wrongShape = (array: NpyArray, wanted: string): InputError =>
    array.error(`The shape is ${shapeText(array.shape)}, and must be ${wanted}.`);
  if (!results) {
    const { shape } = unitaries!;
    if ((shape.length !== 3 && shape.length !== 4) || shape.slice(-2).join() !== '2,2') {
      throw wrongShape(unitaries!, '(qubits, 2, 2) or (settings, qubits, 2, 2)');
    }
    return [shape.at(-4) ?? 1, 0, shape.at(-3)!];
  }
  const { shape } = results;
  if (shape.length !== 2 && shape.length !== 3) {
    throw wrongShape(results, '(settings, shots, qubits) or (shots, qubits)');
  }
  const [numQubits, shots, settings = 1] = shape.toReversed();
  const wanted = [...shape.slice(0, -2), numQubits, 2, 2];
  if (unitaries && unitaries.shape.join() !== wanted.join()) {
    throw wrongShape(
      unitaries,
      `${shapeText(wanted)} to match the ${shapeText(shape)} of "${RESULTS}"`,
    );
  }
  return [settings, shots, numQubits];
}

/**
 * In every layout the value 1 means a unitary's row 0. Row 1 is 0 in the current layouts and 2 in
 * the older one. But a 0 under keys that no current layout has may as well be a plain bit.
 */
function readResults(results: NpyArray, unitaries?: NpyArray): OutcomeRows {
  const bytes = results.bytes(ALLOWED);
  for (let at = 0; at < bytes.length; at++) {
    if (bytes[at] > 2) throw results.valueError(at, bytes[at], ALLOWED);
  }
  const [zero, two] = [bytes.indexOf(0), bytes.indexOf(2)];
  if (zero >= 0 && two >= 0) {
    throw results.valueError(two, 2, `That at ${indexText(results.shape, zero)} is 0. ${ALLOWED}`);
  }
  const current = results.shape.length === 3 ? 'measurement_settings' : 'local_unitaries';
  if (zero >= 0 && unitaries && unitaries.name !== current) {
    throw results.error(
      `With ${results.shape.length} axes and "${unitaries.name}", the values must be 1 and 2: 0 and 1 leave the signs in doubt. ` +
        `If 0 means a unitary's first row, add 1 to all values. If it means the second, as in the current RandomMeas.jl, name the unitaries "${current}".`,
    );
  }
  return { bytes, isPacked: false, isInverted: true };
}

export function readRandomMeas(archive: NpzArchive): PackedDataset {
  const unitaries = findUnitaries(archive);
  const results = archive.has(RESULTS) ? archive.array(RESULTS) : undefined;
  const [settings, shotsPerSetting, numQubits] = dimensionsOf(results, unitaries);
  const main = unitaries ?? results!;
  if (main.size === 0)
    throw main.error(`The array is empty: its shape is ${shapeText(main.shape)}.`);
  if (numQubits > LIMITS.qubits) {
    throw main.error(`It has ${numQubits} qubits, past the limit of ${LIMITS.qubits}.`);
  }
  const rows = results && readResults(results, unitaries);
  const source = unitaries
    ? settingsOfUnitaries(readUnitaries(unitaries), numQubits)
    : new Block({ numQubits, shotsPerSetting: 0, measurement: { kind: 'unknown' } }, settings);
  const description = {
    ...source.form,
    shape: [],
    settings,
    shotsPerSetting,
    random: true,
    twirled: false,
  };
  const builder = new DatasetBuilder(headerFor(description, [main.name]));
  for (const span of builder.spans(0)) {
    span.block.copySettings(0, source, span.first, span.to);
    if (rows) fillOutcomes(span, rows);
  }
  return builder.finish({ random: seemRandom(builder.spans(0)) });
}
