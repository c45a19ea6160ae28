import {
  adjoint,
  copy,
  innerProduct,
  kronecker,
  trace,
  zeros,
  type Matrix,
} from '@shotyard/linalg';
import { Channel } from './channel.ts';
import { isPositive } from './cptp.ts';
import { MATRIX_TOLERANCE, type LinearOperator } from './linear-operator.ts';
import { marginal } from './marginal.ts';
import { reduceTo } from './partial-trace.ts';
import { checkedQubits, otherQubits, placement, qubitsOfSquare, sandwich } from './subsystems.ts';

/** A mixed state. Any square matrix is taken, since estimates of states need not be positive. */
export class DensityMatrix {
  readonly numQubits: number;
  readonly #matrix: Matrix;

  private constructor(matrix: Matrix) {
    this.numQubits = qubitsOfSquare(matrix);
    this.#matrix = matrix;
  }

  static zero(numQubits: number): DensityMatrix {
    const matrix = zeros(2 ** numQubits);
    matrix.data[0] = 1;
    return new DensityMatrix(matrix);
  }

  static fromMatrix(matrix: Matrix): DensityMatrix {
    return new DensityMatrix(copy(matrix));
  }

  toMatrix(): Matrix {
    return copy(this.#matrix);
  }

  /** Positive, with trace 1. */
  isValid(tolerance = MATRIX_TOLERANCE): boolean {
    return Math.abs(trace(this.#matrix)[0] - 1) <= tolerance && isPositive(this.#matrix, tolerance);
  }

  /** A rho A^dagger for an operator, and E(rho) for a channel. */
  evolve(by: LinearOperator | Channel, qubits?: readonly number[]): DensityMatrix {
    if (by instanceof Channel) return new DensityMatrix(by.map(this.#matrix, qubits));
    return new DensityMatrix(sandwich((matrix) => by.applyTo(matrix, qubits), this.#matrix));
  }

  /** `other` takes the lower qubits. */
  tensor(other: DensityMatrix): DensityMatrix {
    return new DensityMatrix(kronecker(this.#matrix, other.#matrix));
  }

  /** The state of some qubits, of which the i-th becomes qubit i. */
  reduce(qubits: readonly number[]): DensityMatrix {
    return new DensityMatrix(reduceTo(this.#matrix, checkedQubits(this.numQubits, qubits)));
  }

  /** Traces these qubits out. The others keep their order. */
  partialTrace(qubits: readonly number[]): DensityMatrix {
    return this.reduce(otherQubits(this.numQubits, checkedQubits(this.numQubits, qubits)));
  }

  /** tr(rho A). */
  expectation(operator: LinearOperator, qubits?: readonly number[]): readonly [number, number] {
    const part = reduceTo(this.#matrix, placement(this, operator, qubits));
    return innerProduct(adjoint(part), operator.toMatrix());
  }

  /** The first of the qubits is the least significant bit of an outcome. */
  probabilities(qubits?: readonly number[]): Float64Array {
    const { rows, data } = this.#matrix;
    return marginal(this.numQubits, (i) => data[2 * i * (rows + 1)], qubits);
  }

  /** tr(rho^2). */
  purity(): number {
    return innerProduct(adjoint(this.#matrix), this.#matrix)[0];
  }
}
