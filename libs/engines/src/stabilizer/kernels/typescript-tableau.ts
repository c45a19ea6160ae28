import { parity } from '../../parity.ts';
import { INSTRUCTION_SIZE, MEASURE, MULTIPLY } from '../compile/instructions.ts';
import type { TableauData } from './kernels.ts';

/** The row becomes i^phase row factor. Each Z of the row that passes an X of the factor gives -1. */
export function multiplyRows(
  { words, bits, phases }: TableauData,
  row: number,
  factor: number,
  phase: number,
): void {
  const to = 2 * words * row;
  const from = 2 * words * factor;
  let crossings = 0;
  for (let word = 0; word < words; word++) {
    crossings ^= bits[to + words + word] & bits[from + word];
    bits[to + word] ^= bits[from + word];
    bits[to + words + word] ^= bits[from + words + word];
  }
  phases[row] = (phases[row] + phases[factor] + phase + 2 * parity(crossings)) & 3;
}

/** The first word in which the row has an X, or -1 if its value in |0...0> is certain. */
export function firstWordWithX({ words, bits }: TableauData, row: number): number {
  for (let word = 0; word < words; word++) if (bits[2 * words * row + word] !== 0) return word;
  return -1;
}

/**
 * With M the measured Pauli, and Z on a qubit where M has an X, (M + Z) / sqrt 2 takes |0...0> to the
 * state after the outcome 0. Conjugating by it multiplies by M Z the rows that anticommute with just
 * one of the two, and only the measured row's partner anticommutes with M.
 */
function collapse(
  tableau: TableauData,
  measured: number,
  phase: number,
  isNeeded: (row: number) => boolean,
): void {
  const { words, bits, phases } = tableau;
  const start = 2 * words * measured;
  const word = firstWordWithX(tableau, measured);
  const pivot = bits[start + word] & -bits[start + word];
  for (let row = 0; row < phases.length; row++) {
    if (row === measured || !isNeeded(row)) continue;
    const hasX = (bits[2 * words * row + word] & pivot) !== 0;
    if (hasX === (row === (measured ^ 1))) continue;
    multiplyRows(tableau, row, measured, phase);
    bits[2 * words * row + words + word] ^= pivot;
  }
  bits.fill(0, start, start + 2 * words);
  bits[start + words + word] = pivot;
  phases[measured] = -phase & 3;
}

export function runTableau(
  tableau: TableauData,
  code: Int32Array,
  lastUses: Int32Array,
  outcomes: Int32Array,
): void {
  let measurements = 0;
  for (let at = 0; at < code.length; at += INSTRUCTION_SIZE) {
    if (code[at] === MULTIPLY) multiplyRows(tableau, code[at + 1], code[at + 2], code[at + 3]);
    if (code[at] !== MEASURE) continue;
    const [row, phase] = [code[at + 2], code[at + 3]];
    if (firstWordWithX(tableau, row) >= 0) {
      collapse(tableau, row, phase, (other) => lastUses.length === 0 || lastUses[other] > at);
    }
    outcomes[measurements++] = ((tableau.phases[row] + phase) >> 1) & 1;
  }
}
