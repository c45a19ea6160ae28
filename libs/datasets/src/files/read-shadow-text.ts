import { computationalBasis } from '../bases.ts';
import { DatasetBuilder, headerFor } from '../dataset-builder.ts';
import type { PackedDataset } from '../dataset.ts';
import { seemRandom } from '../given-settings.ts';
import { repetitionsOf } from './repetitions.ts';
import { readShadowLines, type ShadowLines } from './shadow-lines.ts';

function measuresOnlyZ({ block }: ShadowLines): boolean {
  return Array.from({ length: block.form.numQubits }).every((_, qubit) =>
    [0, 1].every((digit) => !block.choicePlane(qubit, digit).some(Boolean)),
  );
}

/** The number of qubits, then a line for each shot with a basis and an eigenvalue for each qubit. */
export function readShadowText(file: Uint8Array): PackedDataset {
  const lines = readShadowLines(file);
  const { numQubits, measurement } = lines.block.form;
  const shots = repetitionsOf(lines);
  const description = {
    numQubits,
    shape: [],
    settings: lines.count / shots,
    shotsPerSetting: shots,
    measurement: measuresOnlyZ(lines) ? computationalBasis(numQubits) : measurement,
    random: true,
    twirled: false,
  };
  const builder = new DatasetBuilder(headerFor(description, []));
  for (const { block, first, to } of builder.spans(0)) {
    block.copyOutcomes(0, lines.block, first * shots, to * shots);
    if (shots === 1) {
      block.copySettings(0, lines.block, first, to);
      continue;
    }
    for (let setting = 0; setting < to; setting++) {
      for (let qubit = 0; qubit < numQubits; qubit++) {
        block.setChoice(setting, qubit, lines.block.choice((first + setting) * shots, qubit));
      }
    }
  }
  return builder.finish({ random: seemRandom(builder.spans(0)) });
}
