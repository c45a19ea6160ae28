import type { RandomStream } from '@shotyard/linalg';
import { maskOf } from './bit-masks.ts';
import { Clifford } from './clifford.ts';
import { Pauli } from './pauli.ts';
import { allQubits } from './subsystems.ts';
import type { TableauRow } from './tableau.ts';

/** One of the 4^n strings, the identity included, with no phase. */
export function uniformPauli(numQubits: number, random: RandomStream): Pauli {
  const mask = (): bigint => maskOf(allQubits(numQubits).filter(() => random.integer(2) === 1));
  return new Pauli(numQubits, mask(), mask());
}

/**
 * Each row is uniform among the anticommuting pairs that commute with the rows before it. Their
 * number does not depend on those rows, so every tableau is equally likely.
 */
export function uniformClifford(numQubits: number, random: RandomStream): Clifford {
  const rows: TableauRow[] = [];
  const drawUntil = (suits: (pauli: Pauli) => boolean): Pauli => {
    for (;;) {
      // A linear projection onto what commutes with the rows, so the draw stays uniform.
      let pauli = uniformPauli(numQubits, random);
      for (const { destabilizer, stabilizer } of rows) {
        if (!pauli.commutes(stabilizer)) pauli = pauli.dot(destabilizer);
        if (!pauli.commutes(destabilizer)) pauli = pauli.dot(stabilizer);
      }
      if (suits(pauli)) return pauli.withPhase(2 * random.integer(2));
    }
  };
  while (rows.length < numQubits) {
    const stabilizer = drawUntil(({ x, z }) => (x | z) !== 0n);
    rows.push({ stabilizer, destabilizer: drawUntil((pauli) => !pauli.commutes(stabilizer)) });
  }
  return Clifford.fromTableau(rows);
}
