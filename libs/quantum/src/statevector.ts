import {
  adjoint,
  copy,
  fromRows,
  innerProduct,
  kronecker,
  multiply,
  rearrange,
  zeros,
  type Complex,
  type Matrix,
} from '@shotyard/linalg';
import { DensityMatrix } from './density-matrix.ts';
import { MATRIX_TOLERANCE, type LinearOperator } from './linear-operator.ts';
import { marginal } from './marginal.ts';
import { checkedQubits, indexOffsets, otherQubits, placement, rowQubits } from './subsystems.ts';

/** A pure state, which is never normalized unasked. Qubit 0 is the least significant bit. */
export class Statevector {
  readonly numQubits: number;
  readonly #column: Matrix;

  private constructor(column: Matrix) {
    if (column.cols !== 1) throw new RangeError(`Expected one column, but got ${column.cols}.`);
    this.numQubits = rowQubits(column).numQubits;
    this.#column = column;
  }

  static zero(numQubits: number): Statevector {
    const column = zeros(2 ** numQubits, 1);
    column.data[0] = 1;
    return new Statevector(column);
  }

  static fromColumn(column: Matrix): Statevector {
    return new Statevector(copy(column));
  }

  static fromAmplitudes(amplitudes: readonly Complex[]): Statevector {
    return new Statevector({ ...fromRows([amplitudes]), rows: amplitudes.length, cols: 1 });
  }

  toColumn(): Matrix {
    return copy(this.#column);
  }

  isValid(tolerance = MATRIX_TOLERANCE): boolean {
    return Math.abs(this.inner(this)[0] - 1) <= tolerance;
  }

  evolve(operator: LinearOperator, qubits?: readonly number[]): Statevector {
    return new Statevector(operator.applyTo(this.#column, qubits));
  }

  /** `other` takes the lower qubits. */
  tensor(other: Statevector): Statevector {
    return new Statevector(kronecker(this.#column, other.#column));
  }

  /** <this|other>. */
  inner(other: Statevector): readonly [number, number] {
    placement(this, other);
    return innerProduct(this.#column, other.#column);
  }

  expectation(operator: LinearOperator, qubits?: readonly number[]): readonly [number, number] {
    return this.inner(this.evolve(operator, qubits));
  }

  /** The first of the qubits is the least significant bit of an outcome. */
  probabilities(qubits?: readonly number[]): Float64Array {
    const { data } = this.#column;
    return marginal(this.numQubits, (i) => data[2 * i] ** 2 + data[2 * i + 1] ** 2, qubits);
  }

  /** The state of some qubits, of which the i-th becomes qubit i. Needs no memory for the others. */
  toDensityMatrix(qubits?: readonly number[]): DensityMatrix {
    const kept = checkedQubits(this.numQubits, qubits);
    const rows = indexOffsets(kept);
    const cols = indexOffsets(otherQubits(this.numQubits, kept));
    const split = rearrange(this.#column, rows.length, cols.length, (r, c) => rows[r] | cols[c]);
    return DensityMatrix.fromMatrix(multiply(split, adjoint(split)));
  }

  /** Traces these qubits out. The others keep their order. */
  partialTrace(qubits: readonly number[]): DensityMatrix {
    return this.toDensityMatrix(otherQubits(this.numQubits, checkedQubits(this.numQubits, qubits)));
  }
}
