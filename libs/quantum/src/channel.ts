import { adjoint, copy, identity, maxDifference, zeros, type Matrix } from '@shotyard/linalg';
import {
  fromChoi,
  krausToChoi,
  krausToStinespring,
  stinespringToKraus,
  toChoi,
  type SquareForm,
} from './channel-forms.ts';
import { CHANNEL_TOLERANCE, choiTraceError, isPositive } from './cptp.ts';
import { MATRIX_TOLERANCE, type LinearOperator } from './linear-operator.ts';
import { choiToKraus } from './minimal-kraus.ts';
import { fromVec, toVecs } from './pauli-basis.ts';
import { allQubits, applyOnQubits, placement, qubitsOfSquare } from './subsystems.ts';

/**
 * A linear map on the density matrices of n qubits, which need not be CPTP. It holds 16^n numbers,
 * whatever form it came in. channel-forms.ts defines the forms.
 */
export class Channel {
  readonly numQubits: number;
  readonly #superop: Matrix;

  private constructor(superop: Matrix) {
    this.numQubits = qubitsOfSquare(superop) / 2;
    this.#superop = superop;
  }

  static identity(numQubits: number): Channel {
    return new Channel(identity(4 ** numQubits));
  }

  static fromMatrix(form: SquareForm | 'stinespring', matrix: Matrix): Channel {
    const { rows, cols } = matrix;
    if (form === 'stinespring') {
      if (rows % cols === 0) return Channel.fromKraus(stinespringToKraus(matrix));
      throw new RangeError(`Expected a (k 2^n) x 2^n matrix, but got ${rows} x ${cols}.`);
    }
    if (rows !== cols || qubitsOfSquare(matrix) % 2 === 1) {
      throw new RangeError(`Expected a 4^n x 4^n matrix, but got ${rows} x ${cols}.`);
    }
    return new Channel(fromChoi('superop', toChoi(form, matrix)));
  }

  static fromKraus(operators: readonly Matrix[]): Channel {
    if (new Set(operators.map(qubitsOfSquare)).size !== 1) {
      throw new RangeError('Expected one or more Kraus operators, all of one size.');
    }
    return Channel.fromMatrix('choi', krausToChoi(operators));
  }

  /** rho goes to A rho A^dagger. */
  static fromOperator(operator: LinearOperator): Channel {
    return Channel.fromKraus([operator.toMatrix()]);
  }

  toMatrix(form: SquareForm | 'stinespring'): Matrix {
    if (form === 'stinespring') return krausToStinespring(this.toKraus());
    return form === 'superop' ? copy(this.#superop) : fromChoi(form, this.#choi());
  }

  /** The fewest operators, orthogonal, with the weightiest first. */
  toKraus(): Matrix[] {
    if (!this.isCompletelyPositive()) {
      throw new RangeError('Only a completely positive map has Kraus operators.');
    }
    const operators = choiToKraus(this.#choi());
    return operators.length > 0 ? operators : [zeros(2 ** this.numQubits)];
  }

  /** E(rho), with the channel's qubit i on the qubit `qubits[i]` of rho. */
  map(matrix: Matrix, qubits?: readonly number[]): Matrix {
    return fromVec(this.#applyToVecs(toVecs([matrix]), qubitsOfSquare(matrix), qubits));
  }

  /** This first and then `other`, on some of the qubits. */
  compose(other: Channel, qubits?: readonly number[]): Channel {
    return new Channel(other.#applyToVecs(this.#superop, this.numQubits, qubits));
  }

  /** `other` takes the lower qubits. */
  tensor(other: Channel): Channel {
    const qubits = allQubits(this.numQubits + other.numQubits);
    return Channel.identity(qubits.length)
      .compose(other, qubits.slice(0, other.numQubits))
      .compose(this, qubits.slice(other.numQubits));
  }

  /** The Heisenberg picture, in which each Kraus operator is replaced by its adjoint. */
  adjoint(): Channel {
    return new Channel(adjoint(this.#superop));
  }

  isCompletelyPositive(tolerance = CHANNEL_TOLERANCE): boolean {
    return isPositive(this.#choi(), tolerance);
  }

  isTracePreserving(tolerance = CHANNEL_TOLERANCE): boolean {
    return choiTraceError(this.#choi()) <= tolerance;
  }

  equals(other: Channel, tolerance = MATRIX_TOLERANCE): boolean {
    if (other.numQubits !== this.numQubits) return false;
    return maxDifference(this.#superop, other.#superop) <= tolerance;
  }

  #choi(): Matrix {
    return toChoi('superop', this.#superop);
  }

  #applyToVecs(vecs: Matrix, numQubits: number, qubits?: readonly number[]): Matrix {
    const rowBits = placement({ numQubits }, this, qubits);
    const columnBits = rowBits.map((qubit) => qubit + numQubits);
    return applyOnQubits(this.#superop, [...rowBits, ...columnBits], vecs);
  }
}
