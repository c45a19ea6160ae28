import type { Path } from '@shotyard/contracts';
import { complexProduct } from '@shotyard/linalg';
import { Clifford } from './clifford.ts';
import { Pauli } from './pauli.ts';
import { SparsePauliOp } from './sparse-pauli-op.ts';
import { tableauOfStabilizers } from './stabilizer-list.ts';
import { outcomeSpace } from './stabilizer-outcomes.ts';
import { Statevector } from './statevector.ts';
import { checkedQubits } from './subsystems.ts';
import { eigenphase, stabilizedVector } from './tableau.ts';

const MOST_RANDOM_BITS = 20;

/** The state that a Clifford makes of |0...0>. */
export class StabilizerState {
  readonly numQubits: number;
  readonly clifford: Clifford;

  constructor(clifford: Clifford) {
    this.numQubits = clifford.numQubits;
    this.clifford = clifford;
  }

  static zero(numQubits: number): StabilizerState {
    return new StabilizerState(Clifford.identity(numQubits));
  }

  /** From n commuting, independent labels such as `-XZ`. Any other list is a fault at `path`. */
  static fromStabilizers(labels: readonly string[], path: Path = []): StabilizerState {
    return new StabilizerState(Clifford.fromTableau(tableauOfStabilizers(labels, path)));
  }

  get stabilizers(): Pauli[] {
    return this.clifford.tableau.map(({ stabilizer }) => stabilizer);
  }

  evolve(clifford: Clifford, qubits?: readonly number[]): StabilizerState {
    return new StabilizerState(this.clifford.compose(clifford, qubits));
  }

  /** `other` takes the lower qubits. */
  tensor(other: StabilizerState): StabilizerState {
    return new StabilizerState(this.clifford.tensor(other.clifford));
  }

  /** As states: their lists of stabilizers may differ. */
  equals(other: StabilizerState): boolean {
    if (other.numQubits !== this.numQubits) return false;
    return other.stabilizers.every((stabilizer) => this.expectation(stabilizer)[0] === 1);
  }

  expectation(
    operator: Pauli | SparsePauliOp,
    qubits?: readonly number[],
  ): readonly [number, number] {
    const { tableau } = this.clifford;
    const sum =
      operator instanceof Pauli
        ? new SparsePauliOp(operator.numQubits, [{ pauli: operator, coefficient: 1 }])
        : operator;
    let [re, im] = [0, 0];
    for (const { pauli, coefficient } of sum.embed(this.numQubits, qubits).terms) {
      if (tableau.some(({ stabilizer }) => !stabilizer.commutes(pauli))) continue;
      const value = complexProduct(coefficient, eigenphase(tableau, pauli) === 0 ? 1 : -1);
      re += value[0];
      im += value[1];
    }
    return [re, im];
  }

  /** Of the outcomes that can occur, by ascending bitstring. The first qubit is rightmost. */
  probabilities(qubits?: readonly number[]): Map<string, number> {
    const measured = checkedQubits(this.numQubits, qubits);
    const { reference, flips } = outcomeSpace(this.clifford.tableau, measured);
    if (flips.length > MOST_RANDOM_BITS) {
      const limit = `at most 2^${MOST_RANDOM_BITS} can be listed`;
      throw new RangeError(`The state has 2^${flips.length} outcomes, but ${limit}.`);
    }
    const outcomes = flips.reduce(
      (known, flip) => known.concat(known.map((outcome) => outcome ^ flip)),
      [reference],
    );
    const bitstringOf = (outcome: bigint): string =>
      (outcome | (1n << BigInt(measured.length))).toString(2).slice(1);
    const bitstrings = outcomes.map(bitstringOf).sort();
    return new Map(bitstrings.map((bitstring) => [bitstring, 1 / outcomes.length]));
  }

  /** With a positive first nonzero amplitude. */
  toStatevector(): Statevector {
    return Statevector.fromColumn(stabilizedVector(this.clifford.tableau));
  }
}
