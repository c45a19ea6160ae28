// Library circuits are made of these draws, so what they give for a stream must never change.
import type { RandomStream } from '@shotyard/linalg';

/** The angles of `u` for a Haar-random unitary. */
export function haarAngles(random: RandomStream): number[] {
  return [
    Math.acos(1 - 2 * random.uniform()),
    2 * Math.PI * random.uniform(),
    2 * Math.PI * random.uniform(),
  ];
}

/**
 * The angles a, b, c of `rxx`, `ryy` and `rzz` in a Haar-random gate. Their density is in step with
 * the product of the three differences between cos 2a, cos 2b and cos 2c, which is at most 2.
 */
function couplingAngles(random: RandomStream): number[] {
  for (;;) {
    const angles = [0, 1, 2].map(() => Math.PI * random.uniform());
    const [a, b, c] = angles.map((angle) => Math.cos(2 * angle));
    if (2 * random.uniform() < Math.abs((a - b) * (b - c) * (c - a))) return angles;
  }
}

/** Of a `u` on each qubit, the three couplings, and again a `u` on each qubit. */
export function twoQubitHaarAngles(random: RandomStream): number[] {
  const draws = [haarAngles, haarAngles, couplingAngles, haarAngles, haarAngles];
  return draws.flatMap((draw) => draw(random));
}
