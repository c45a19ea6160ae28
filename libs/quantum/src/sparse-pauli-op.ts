import { complexProduct, entry, type Complex, type Matrix } from '@shotyard/linalg';
import type { LinearOperator } from './linear-operator.ts';
import type { Observable } from './observable.ts';
import { pauliLabelAt, toPauliBasis, toVecs } from './pauli-basis.ts';
import { PauliSum } from './pauli-sum.ts';
import { Pauli, applyTerms, matrixOfTerms, type WeightedPauli } from './pauli.ts';
import { placement, qubitsOfSquare, rowQubits } from './subsystems.ts';

/** Of the largest entry of a matrix: a coefficient below this share is rounding. */
const ROUNDING = 4 * Number.EPSILON;

export interface SparsePauliTerm extends WeightedPauli {
  readonly coefficient: readonly [number, number];
}

/** A sum of Paulis with complex coefficients. Only `simplify` merges or drops terms. */
export class SparsePauliOp implements LinearOperator {
  readonly numQubits: number;
  /** The phases of the Paulis are in the coefficients. */
  readonly terms: readonly SparsePauliTerm[];

  constructor(numQubits: number, terms: readonly WeightedPauli[]) {
    this.numQubits = numQubits;
    this.terms = terms.map(({ pauli, coefficient }) => ({
      pauli: pauli.embed(numQubits).withPhase(0),
      coefficient: complexProduct(coefficient, pauli.factor),
    }));
  }

  static fromList(list: readonly (readonly [string, Complex])[]): SparsePauliOp {
    if (list.length === 0) throw new RangeError('An empty list has no width.');
    const terms = list.map(([label, coefficient]) => ({
      pauli: Pauli.fromLabel(label),
      coefficient,
    }));
    return new SparsePauliOp(terms[0].pauli.numQubits, terms);
  }

  static fromObservable({ terms }: Observable, numQubits: number): SparsePauliOp {
    return new SparsePauliOp(
      numQubits,
      terms.map((term) => ({ ...term, pauli: Pauli.fromString(term, numQubits) })),
    );
  }

  /** The coefficient of P is tr(P A) / 2^n. */
  static fromMatrix(matrix: Matrix): SparsePauliOp {
    const numQubits = qubitsOfSquare(matrix);
    const largest = matrix.data.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
    const traces = toPauliBasis(toVecs([matrix]));
    const terms = [];
    for (let index = 0; index < traces.rows; index++) {
      const coefficient = complexProduct(entry(traces, index, 0), 1 / matrix.rows);
      if (Math.hypot(...coefficient) <= ROUNDING * largest) continue;
      terms.push({ pauli: Pauli.fromLabel(pauliLabelAt(index, numQubits)), coefficient });
    }
    return new SparsePauliOp(numQubits, terms);
  }

  toList(): [string, readonly [number, number]][] {
    return this.terms.map(({ pauli, coefficient }) => [pauli.label, coefficient]);
  }

  toMatrix(): Matrix {
    return matrixOfTerms(this.numQubits, this.terms);
  }

  applyTo(target: Matrix, qubits?: readonly number[]): Matrix {
    return applyTerms(this.embed(rowQubits(target).numQubits, qubits).terms, target);
  }

  /** Adds up equal Paulis, and drops those that cancel or come to no more than `tolerance`. */
  simplify(tolerance = 0): SparsePauliOp {
    const sum = this.#sum();
    if (sum.overflows) throw new RangeError('The coefficients are too large to add up.');
    const terms = sum.terms(tolerance).map((term) => ({
      pauli: Pauli.fromString(term, this.numQubits),
      coefficient: [term.re, term.im] as const,
    }));
    return new SparsePauliOp(this.numQubits, terms);
  }

  add(other: SparsePauliOp): SparsePauliOp {
    return new SparsePauliOp(this.numQubits, this.terms.concat(other.embed(this.numQubits).terms));
  }

  scale(factor: Complex): SparsePauliOp {
    return this.#mapCoefficients((coefficient) => complexProduct(coefficient, factor));
  }

  adjoint(): SparsePauliOp {
    return this.#mapCoefficients(([re, im]) => [re, -im]);
  }

  /** The product this * other. */
  dot(other: SparsePauliOp): SparsePauliOp {
    const terms = this.#pairs(other.embed(this.numQubits), (left, right) => left.dot(right));
    return new SparsePauliOp(this.numQubits, terms);
  }

  /** This first and then `other`, on some of the qubits: the product other * this. */
  compose(other: SparsePauliOp, qubits?: readonly number[]): SparsePauliOp {
    return other.embed(this.numQubits, qubits).dot(this);
  }

  /** `other` takes the lower qubits. */
  tensor(other: SparsePauliOp): SparsePauliOp {
    const terms = this.#pairs(other, (high, low) => high.tensor(low));
    return new SparsePauliOp(this.numQubits + other.numQubits, terms);
  }

  /** this * other - other * this, simplified: the two commute if it has no terms. */
  commutator(other: SparsePauliOp): SparsePauliOp {
    return this.dot(other).add(other.dot(this).scale(-1)).simplify();
  }

  /** In a system of `numQubits`, with qubit i at `qubits[i]`. */
  embed(numQubits: number, qubits?: readonly number[]): SparsePauliOp {
    placement({ numQubits }, this, qubits);
    if (!qubits) return this;
    return new SparsePauliOp(
      numQubits,
      this.terms.map((term) => ({ ...term, pauli: term.pauli.embed(numQubits, qubits) })),
    );
  }

  #sum(): PauliSum {
    const sum = new PauliSum();
    for (const { pauli, coefficient } of this.terms) sum.add(pauli.string, ...coefficient);
    return sum;
  }

  #mapCoefficients(map: (coefficient: readonly [number, number]) => Complex): SparsePauliOp {
    const terms = this.terms.map((term) => ({ ...term, coefficient: map(term.coefficient) }));
    return new SparsePauliOp(this.numQubits, terms);
  }

  #pairs(other: SparsePauliOp, join: (left: Pauli, right: Pauli) => Pauli): WeightedPauli[] {
    return this.terms.flatMap((left) =>
      other.terms.map((right) => ({
        pauli: join(left.pauli, right.pauli),
        coefficient: complexProduct(left.coefficient, right.coefficient),
      })),
    );
  }
}
