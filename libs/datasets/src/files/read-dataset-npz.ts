import { InputError, type DatasetHeader } from '@shotyard/contracts';
import { shapeText, type NpyArray, type NpzArchive } from '@shotyard/formats';
import { isFixed } from '../bases.ts';
import type { Block } from '../block.ts';
import { DatasetBuilder } from '../dataset-builder.ts';
import { pointsOf, type PackedDataset } from '../dataset.ts';
import { isPlausible, seemRandom } from '../given-settings.ts';
import { outcomesShape, SETTING_ARRAYS, settingArrayOf } from './npz-arrays.ts';
import { fillOutcomes, packedBytes, type OutcomeRows } from './outcome-rows.ts';
import { isUniformPauli } from './plain-bases.ts';
import { readNpzHeader } from './read-npz-header.ts';
import { readUnitaries } from './read-unitaries.ts';

/** Fills the settings of a block, before which the whole sweep has `before` settings. */
type FillSettings = (block: Block, before: number) => void;

function checkShape(array: NpyArray, ...allowed: (readonly number[])[]): void {
  if (allowed.some((shape) => shape.join() === array.shape.join())) return;
  const wanted = [...new Set(allowed.map(shapeText))].join(' or ');
  throw array.error(`The shape is ${shapeText(array.shape)}, and the header needs ${wanted}.`);
}

function readOutcomes(array: NpyArray, header: DatasetHeader): OutcomeRows {
  const { numQubits } = header;
  checkShape(
    array,
    outcomesShape(header, packedBytes(numQubits)),
    outcomesShape(header, numQubits),
  );
  const width = array.shape.at(-1)!;
  const isPacked = width < numQubits;
  const allowed = isPacked
    ? `Outcomes must be bytes with no bits past qubit ${numQubits - 1}: pack them with bitorder="little".`
    : 'Outcomes must be 0 or 1.';
  const bytes = array.bytes(allowed);
  const [step, bits] = isPacked ? [width, numQubits - 8 * (width - 1)] : [1, 1];
  for (let at = step - 1; at < bytes.length; at += step) {
    if (bytes[at] >> bits) throw array.valueError(at, bytes[at], allowed);
  }
  return { bytes, isPacked, isInverted: false };
}

function readChoices(array: NpyArray, { measurement, numQubits }: DatasetHeader): FillSettings {
  const allowed =
    measurement.kind === 'bases'
      ? "A choice must be the index of one of its qubit's bases, with a weight above 0."
      : 'A choice must be 0 or 1: what the ancilla read.';
  const choices = array.bytes(allowed);
  const isPossible = (qubit: number, choice: number): boolean =>
    measurement.kind === 'bases' ? measurement.bases[qubit][choice]?.weight > 0 : choice < 2;
  return (block, before) => {
    for (let setting = 0, at = before * numQubits; setting < block.settings; setting++) {
      for (let qubit = 0; qubit < numQubits; qubit++, at++) {
        if (!isPossible(qubit, choices[at])) throw array.valueError(at, choices[at], allowed);
        block.setChoice(setting, qubit, choices[at]);
      }
    }
  };
}

function readAngles(array: NpyArray): Float64Array {
  const angles = array.reals();
  const at = angles.findIndex((angle) => !Number.isFinite(angle));
  if (at >= 0) throw array.valueError(at, angles[at], 'Angles must be finite.');
  return angles;
}

function readSettings(archive: NpzArchive, header: DatasetHeader): FillSettings | undefined {
  const { measurement } = header;
  const wanted = settingArrayOf(header);
  const stray = SETTING_ARRAYS.find((name) => name !== wanted?.name && archive.has(name));
  if (stray) {
    throw InputError.at(
      [stray],
      `A measurement of the kind "${measurement.kind}" has no such member.`,
    );
  }
  const isOptional = isFixed(measurement) && header.shotsPerSetting > 0;
  if (!wanted || (isOptional && !archive.has(wanted.name))) return undefined;
  const array = archive.array(wanted.name);
  checkShape(array, wanted.shape);
  if (wanted.name === 'choices') return readChoices(array, header);
  const numbers = wanted.name === 'angles' ? readAngles(array) : readUnitaries(array);
  return (block, before) => {
    const start = before * block.numbersPerSetting;
    block.numbers.set(numbers.subarray(start, start + block.numbers.length));
  };
}

/** An effect of weight 0 never occurs, so a file that has one numbers its effects otherwise. */
function checkEffects(block: Block, before: number): void {
  const { measurement } = block.form;
  if (measurement.kind !== 'dilation') return;
  measurement.effects.forEach((effects, qubit) => {
    if (effects.every(({ weight }) => weight > 0)) return;
    for (let shot = 0; shot < block.settings; shot++) {
      const effect = 2 * block.choice(shot, qubit) + block.outcome(shot, qubit);
      if (effects[effect].weight > 0) continue;
      throw InputError.at(
        ['outcomes'],
        `In shot ${before + shot}, qubit ${qubit} has the effect ${effect}, whose weight is 0.`,
      );
    }
  });
}

/** Whether the settings of a point can pass for draws from the header's measurement. */
function seemDrawn(builder: DatasetBuilder, point: number): boolean {
  const { measurement, settings } = builder.header;
  if (measurement.kind === 'unitaries' || isUniformPauli(measurement))
    return seemRandom(builder.spans(point));
  if (measurement.kind !== 'bases' || isFixed(measurement)) return true;
  const spans = [...builder.spans(point)];
  return measurement.bases.every((bases, qubit) => {
    const counts = bases.map(() => 0);
    for (const { block } of spans) {
      for (let setting = 0; setting < block.settings; setting++)
        counts[block.choice(setting, qubit)]++;
    }
    return bases.every(({ weight }, i) => isPlausible(counts[i], settings, Math.min(weight, 1)));
  });
}

/** Shotyard's own NPZ: a header, the outcomes, and one array of settings. */
export function readDatasetNpz(archive: NpzArchive): PackedDataset {
  const header = readNpzHeader(archive.array('header'));
  const hasOutcomes = header.shotsPerSetting > 0 || archive.has('outcomes');
  const rows = hasOutcomes ? readOutcomes(archive.array('outcomes'), header) : undefined;
  const fillSettings = readSettings(archive, header);
  const builder = new DatasetBuilder(header);
  let { random } = header;
  for (let point = 0; point < pointsOf(header); point++) {
    const before = point * header.settings;
    for (const span of builder.spans(point)) {
      fillSettings?.(span.block, before + span.first);
      if (!rows) continue;
      fillOutcomes(span, rows, before);
      checkEffects(span.block, before + span.first);
    }
    random &&= seemDrawn(builder, point);
  }
  return builder.finish({ random });
}
