import { bitAt, countOnes, wordsFor, type Plane } from '../bit-planes.ts';
import { isPlausible } from '../given-settings.ts';
import type { ShadowLines } from './shadow-lines.ts';

/** Runs count if independent shots would form them less than once in 10^10 files. */
const LEAST_SURPRISE = 23;

function gcd(left: number, right: number): number {
  return right === 0 ? left : gcd(right, left % right);
}

/** Marks the first line, and each whose bases differ from those of the line before. */
function runStarts({ block, count }: ShadowLines): Plane {
  const starts = new Uint32Array(wordsFor(count));
  starts[0] = 1;
  for (let qubit = 0; qubit < block.form.numQubits; qubit++) {
    for (const digit of [0, 1]) {
      const plane = block.choicePlane(qubit, digit);
      for (let word = 0, carry = 0; word < starts.length; word++) {
        starts[word] |= plane[word] ^ ((plane[word] << 1) | carry);
        carry = plane[word] >>> 31;
      }
    }
  }
  return starts;
}

/** The chance that two independent lines have the same bases, from each qubit's frequencies. */
function chanceOfEqualBases({ block, count }: ShadowLines): number {
  let chance = 1;
  for (let qubit = 0; qubit < block.form.numQubits; qubit++) {
    const [x, y] = [0, 1].map(
      (digit) => countOnes(block.choicePlane(qubit, digit), 0, count) / count,
    );
    chance *= x ** 2 + y ** 2 + (1 - x - y) ** 2;
  }
  return Math.max(chance, Number.MIN_VALUE);
}

/** Most of the possible bases occur, each in a single run: what sorted counts look like. */
function isGrouped({ block, count }: ShadowLines, starts: Plane, runs: number): boolean {
  const { numQubits } = block.form;
  const possible = 3 ** numQubits;
  if (runs <= possible / 2 || runs > possible) return false;
  const seen = new Uint8Array(possible);
  for (let line = 0; line < count; line++) {
    if (!bitAt(starts, line)) continue;
    let bases = 0;
    for (let qubit = 0; qubit < numQubits; qubit++) bases = 3 * bases + block.choice(line, qubit);
    if (seen[bases]) return false;
    seen[bases] = 1;
  }
  return true;
}

/** How many consecutive lines share each drawn setting. docs/dataset-files.md gives the rule. */
export function repetitionsOf(lines: ShadowLines): number {
  const { count } = lines;
  const starts = runStarts(lines);
  let shots = count;
  for (let line = 1; line < count && shots > 1; line++) {
    if (bitAt(starts, line)) shots = gcd(line, shots);
  }
  const settings = count / shots;
  const chance = chanceOfEqualBases(lines);
  if (-(count - settings) * Math.log(chance) <= LEAST_SURPRISE) return 1;

  const runs = countOnes(starts, 0, count);
  const [pairs, equalPairs] = [settings - 1, settings - runs];
  const isClustered = equalPairs > pairs * chance && !isPlausible(equalPairs, pairs, chance);
  return isClustered || isGrouped(lines, starts, runs) ? 1 : shots;
}
