import { bitAt, gatherBits } from './bit-masks.ts';
import { Pauli } from './pauli.ts';
import { eigenphase, pivot, type Tableau } from './tableau.ts';

/** Equally likely outcomes: `reference`, plus any sum of `flips` mod 2. Bit i is the i-th qubit's. */
export interface OutcomeSpace {
  readonly reference: bigint;
  /** None has the highest bit of an earlier one. */
  readonly flips: readonly bigint[];
}

/** Zero exactly if `bits` is a sum of the flips. */
function remainder(bits: bigint, flips: readonly bigint[]): bigint {
  return flips.reduce((rest, flip) => ((rest ^ flip) < rest ? rest ^ flip : rest), bits);
}

/** Measures qubit after qubit, and takes 0 wherever there is a choice. */
function oneOutcome(start: Tableau, qubits: readonly number[]): bigint {
  let tableau = start;
  let outcome = 0n;
  qubits.forEach((qubit, i) => {
    const z = new Pauli(tableau.length, 0n, bitAt(qubit));
    const index = tableau.findIndex(({ stabilizer }) => !stabilizer.commutes(z));
    if (index >= 0) tableau = pivot(tableau, index, z, tableau[index].stabilizer);
    else if (eigenphase(tableau, z) !== 0) outcome |= bitAt(i);
  });
  return outcome;
}

/** A stabilizer leaves the state alone, so its X part takes each outcome to one that is as likely. */
export function outcomeSpace(tableau: Tableau, qubits: readonly number[]): OutcomeSpace {
  const flips: bigint[] = [];
  for (const { stabilizer } of tableau) {
    const flip = remainder(gatherBits(stabilizer.x, qubits), flips);
    if (flip !== 0n) flips.push(flip);
  }
  return { reference: oneOutcome(tableau, qubits), flips };
}
