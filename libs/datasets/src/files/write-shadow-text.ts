import { PAULI_LETTERS } from '../bases.ts';
import { bitAt, countOnes, type Plane } from '../bit-planes.ts';
import type { Block } from '../block.ts';
import { storedSpans, type Range } from '../dataset.ts';
import { checkExportSize } from './export-size.ts';
import { lettersOfBases } from './plain-bases.ts';
import type { StoredDataset } from './stored-settings.ts';

const [LF, SPACE, MINUS, ONE] = Buffer.from('\n -1');

function outcomePlanes(block: Block): Plane[] {
  return Array.from({ length: block.form.numQubits }, (_, qubit) => block.outcomePlane(qubit));
}

/** Each eigenvalue -1 takes one byte more. */
function countMinusSigns(dataset: StoredDataset, range: Range): number {
  const shots = dataset.header.shotsPerSetting;
  let count = 0;
  for (const { block, from, to } of storedSpans(dataset, range)) {
    for (const plane of outcomePlanes(block))
      count += countOnes(plane, from * shots, (to - from) * shots);
  }
  return count;
}

/** For data in Pauli bases. A setting with several shots takes as many lines. */
export function writeShadowText(dataset: StoredDataset, range: Range): Uint8Array[] {
  const { numQubits, shotsPerSetting: shots, measurement } = dataset.header;
  const firstLine = `${numQubits}\n`;
  const unsigned = firstLine.length + 4 * numQubits * shots * (range.end - range.start);
  const size = unsigned + countMinusSigns(dataset, range);
  checkExportSize(size, 'Use "npz", which is smaller.');

  const letters = lettersOfBases(measurement).map((own) =>
    own.map((i) => PAULI_LETTERS.charCodeAt(i)),
  );
  const text = Buffer.alloc(size, SPACE);
  let at = text.write(firstLine);
  for (const { block, from, to } of storedSpans(dataset, range)) {
    const planes = outcomePlanes(block);
    for (let shot = from * shots; shot < to * shots; shot++) {
      const setting = Math.floor(shot / shots);
      for (let qubit = 0; qubit < numQubits; qubit++) {
        const outcome = bitAt(planes[qubit], shot);
        text[at] = letters[qubit][block.choice(setting, qubit)];
        // For outcome 0, the 1 overwrites the sign.
        text[at + 2] = MINUS;
        text[at + 2 + outcome] = ONE;
        at += 4 + outcome;
      }
      text[at - 1] = LF;
    }
  }
  return [text];
}
