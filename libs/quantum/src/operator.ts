import {
  add,
  adjoint,
  conjugate,
  copy,
  identity,
  kronecker,
  maxDifference,
  scale,
  trace,
  transpose,
  unitarityError,
  type Complex,
  type Matrix,
} from '@shotyard/linalg';
import { MATRIX_TOLERANCE, type LinearOperator } from './linear-operator.ts';
import { applyOnQubits, placement, qubitsOfSquare, rowQubits } from './subsystems.ts';

/** A dense operator on qubits. Qubit 0 is the least significant bit of its indices. */
export class Operator implements LinearOperator {
  readonly numQubits: number;
  readonly #matrix: Matrix;

  private constructor(matrix: Matrix) {
    this.numQubits = qubitsOfSquare(matrix);
    this.#matrix = matrix;
  }

  static fromMatrix(matrix: Matrix): Operator {
    return new Operator(copy(matrix));
  }

  static identity(numQubits: number): Operator {
    return new Operator(identity(2 ** numQubits));
  }

  toMatrix(): Matrix {
    return copy(this.#matrix);
  }

  applyTo(target: Matrix, qubits?: readonly number[]): Matrix {
    return applyOnQubits(this.#matrix, placement(rowQubits(target), this, qubits), target);
  }

  /** This first and then `other`, on some of the qubits: the product other * this. */
  compose(other: LinearOperator, qubits?: readonly number[]): Operator {
    return new Operator(other.applyTo(this.#matrix, qubits));
  }

  /** The product this * other. */
  dot(other: LinearOperator, qubits?: readonly number[]): Operator {
    return this.transpose()
      .compose(new Operator(transpose(other.toMatrix())), qubits)
      .transpose();
  }

  /** `other` takes the lower qubits. */
  tensor(other: LinearOperator): Operator {
    return new Operator(kronecker(this.#matrix, other.toMatrix()));
  }

  add(other: LinearOperator): Operator {
    placement(this, other);
    return new Operator(add(this.#matrix, other.toMatrix()));
  }

  scale(factor: Complex): Operator {
    return new Operator(scale(this.#matrix, factor));
  }

  adjoint(): Operator {
    return new Operator(adjoint(this.#matrix));
  }

  transpose(): Operator {
    return new Operator(transpose(this.#matrix));
  }

  conjugate(): Operator {
    return new Operator(conjugate(this.#matrix));
  }

  trace(): readonly [number, number] {
    return trace(this.#matrix);
  }

  isUnitary(tolerance = MATRIX_TOLERANCE): boolean {
    return unitarityError(this.#matrix) <= tolerance;
  }

  equals(other: LinearOperator, tolerance = MATRIX_TOLERANCE): boolean {
    if (other.numQubits !== this.numQubits) return false;
    return maxDifference(this.#matrix, other.toMatrix()) <= tolerance;
  }
}
