import { bytesPerShot, type Bases, type Shots } from '@shotyard/engines';
import { fromRows, multiply, type RandomStream } from '@shotyard/linalg';
import { shareOf } from '../../execution/shots.ts';
import { ROTATIONS } from '../sampled-estimation.ts';

const X = fromRows([
  [0, 1],
  [1, 0],
]);
const FLIPPED = ROTATIONS.length;
const WITH_FLIPS = [...ROTATIONS, ...ROTATIONS.map((rotation) => multiply(X, rotation))];

/** With fewer shots, their noise hides the scatter that a second circuit would remove. */
const PAIRED_SHOTS = 64;

/** Into how many settings `flipAtRandom` turns one of so many shots. */
export function patternsFor(shots: number): number {
  return shots < PAIRED_SHOTS ? 1 : 2;
}

/**
 * Puts an X before each measurement of each setting, with a chance of a half. Half of the shots then
 * take the opposite pattern, which cancels the scatter from lopsided errors to first order.
 */
export function flipAtRandom(bases: Bases, random: RandomStream): Bases {
  const { length } = bases.qubits;
  const choices: number[] = [];
  const shots = bases.shots.flatMap((count, setting) => {
    const plain = bases.choices.subarray(setting * length, (setting + 1) * length);
    const flips = plain.map(() => random.integer(2));
    const patterns = patternsFor(count);
    const halves = Array.from({ length: patterns }, (_, half) => shareOf(count, patterns, half));
    for (const half of halves.keys()) {
      plain.forEach((choice, i) => choices.push(choice + FLIPPED * (flips[i] ^ half)));
    }
    return halves;
  });
  return { ...bases, rotations: WITH_FLIPS, choices: Uint32Array.from(choices), shots };
}

/** The shots as they would have been without the X gates, if readout were perfect. */
export function flipBack(shots: Shots, { qubits, choices, shots: counts }: Bases): Shots {
  const width = bytesPerShot(qubits.length);
  const data = Uint8Array.from(shots.data);
  let at = 0;
  counts.forEach((count, setting) => {
    const mask = new Uint8Array(width);
    for (let bit = 0; bit < qubits.length; bit++) {
      if (choices[setting * qubits.length + bit] >= FLIPPED) mask[bit >> 3] |= 1 << (bit & 7);
    }
    for (let byte = 0; byte < count * width; byte++) data[at++] ^= mask[byte % width];
  });
  return { ...shots, data };
}
