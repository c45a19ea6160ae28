import type { Path } from '@shotyard/contracts';
import { complexProduct, zeros, type Complex, type Matrix } from '@shotyard/linalg';
import {
  bitsOf,
  countBits,
  countWordBits,
  gatherBits,
  hasBit,
  maskOf,
  scatterBits,
} from './bit-masks.ts';
import type { LinearOperator } from './linear-operator.ts';
import type { PauliString } from './observable.ts';
import { checkLetters, labelOfString, stringOfLabel } from './pauli-label.ts';
import { checkedQubits, placement, rowQubits } from './subsystems.ts';

/** (-i)^phase, and how a label writes it. */
const PHASES = [
  { prefix: '', factor: [1, 0] },
  { prefix: '-i', factor: [0, -1] },
  { prefix: '-', factor: [-1, 0] },
  { prefix: 'i', factor: [0, 1] },
] as const;

/**
 * (-i)^phase times a letter on each qubit. Bit q of `x` and of `z` gives the letter of qubit q:
 * X is (1, 0), Z is (0, 1), and Y = iXZ is (1, 1).
 */
export class Pauli implements LinearOperator {
  readonly numQubits: number;
  readonly x: bigint;
  readonly z: bigint;
  /** 0 to 3. */
  readonly phase: number;

  constructor(numQubits: number, x = 0n, z = 0n, phase = 0) {
    if ((x | z) >> BigInt(numQubits) !== 0n) {
      throw new RangeError(`The masks of a Pauli do not fit its width, ${numQubits}.`);
    }
    this.numQubits = numQubits;
    this.x = x;
    this.z = z;
    this.phase = phase & 3;
  }

  /** Letters with qubit 0 rightmost, after an optional `+`, `-`, `i`, `+i` or `-i`. */
  static fromLabel(label: string, path: Path = []): Pauli {
    const prefix = /^[+-]?i?/.exec(label)![0];
    const letters = label.slice(prefix.length);
    checkLetters(letters, path);
    const phase = PHASES.findIndex((known) => known.prefix === prefix.replace('+', ''));
    return Pauli.fromString(stringOfLabel(letters), letters.length).withPhase(phase);
  }

  static fromString({ letters, qubits }: PauliString, numQubits: number): Pauli {
    const maskWith = (letter: string): bigint =>
      maskOf(qubits.filter((_, i) => letters[i] === letter || letters[i] === 'Y'));
    return new Pauli(numQubits, maskWith('X'), maskWith('Z'));
  }

  /** The letters, without the phase. */
  get string(): PauliString {
    const qubits = bitsOf(this.x | this.z);
    const letterOf = (qubit: number): string =>
      'IXZY'[Number(hasBit(this.x, qubit)) + 2 * Number(hasBit(this.z, qubit))];
    return { letters: qubits.map(letterOf).join(''), qubits };
  }

  get label(): string {
    return PHASES[this.phase].prefix + labelOfString(this.string, this.numQubits);
  }

  /** (-i)^phase. */
  get factor(): readonly [number, number] {
    return PHASES[this.phase].factor;
  }

  /** The k with which this is (-i)^k X^x Z^z. */
  get productPhase(): number {
    return (this.phase - countBits(this.x & this.z)) & 3;
  }

  withPhase(phase: number): Pauli {
    return new Pauli(this.numQubits, this.x, this.z, phase);
  }

  equals(other: Pauli): boolean {
    const { numQubits, x, z, phase } = this;
    return numQubits === other.numQubits && x === other.x && z === other.z && phase === other.phase;
  }

  commutes(other: Pauli): boolean {
    this.#checkWidth(other);
    return countBits((this.x & other.z) ^ (this.z & other.x)) % 2 === 0;
  }

  /** The product this * other. */
  dot(other: Pauli): Pauli {
    this.#checkWidth(other);
    const x = this.x ^ other.x;
    const z = this.z ^ other.z;
    const swaps = countBits(this.z & other.x);
    const productPhase = this.productPhase + other.productPhase + 2 * swaps;
    return new Pauli(this.numQubits, x, z, productPhase + countBits(x & z));
  }

  /** This first and then `other`, on some of the qubits: the product other * this. */
  compose(other: Pauli, qubits?: readonly number[]): Pauli {
    return other.embed(this.numQubits, qubits).dot(this);
  }

  /** `other` takes the lower qubits. */
  tensor(other: Pauli): Pauli {
    const shift = BigInt(other.numQubits);
    const [x, z] = [(this.x << shift) | other.x, (this.z << shift) | other.z];
    return new Pauli(this.numQubits + other.numQubits, x, z, this.phase + other.phase);
  }

  adjoint(): Pauli {
    return this.withPhase(-this.phase);
  }

  /** In a system of `numQubits`, with qubit i at `qubits[i]`. */
  embed(numQubits: number, qubits?: readonly number[]): Pauli {
    if (!qubits && numQubits === this.numQubits) return this;
    const places = placement({ numQubits }, this, qubits);
    const [x, z] = [scatterBits(this.x, places), scatterBits(this.z, places)];
    return new Pauli(numQubits, x, z, this.phase);
  }

  /** The letters on some of the qubits, without the phase. */
  restrict(qubits: readonly number[]): Pauli {
    checkedQubits(this.numQubits, qubits);
    return new Pauli(qubits.length, gatherBits(this.x, qubits), gatherBits(this.z, qubits));
  }

  /** Visits the one entry in each column of the matrix of `coefficient` times this. */
  forEachEntry(
    coefficient: Complex,
    visit: (row: number, col: number, re: number, im: number) => void,
  ): void {
    const [re, im] = complexProduct(coefficient, PHASES[this.productPhase].factor);
    const [x, z, size] = [Number(this.x), Number(this.z), 2 ** this.numQubits];
    for (let col = 0; col < size; col++) {
      const sign = 1 - 2 * (countWordBits(col & z) & 1);
      visit(col ^ x, col, sign * re, sign * im);
    }
  }

  toMatrix(): Matrix {
    return matrixOfTerms(this.numQubits, [{ pauli: this, coefficient: 1 }]);
  }

  applyTo(target: Matrix, qubits?: readonly number[]): Matrix {
    const pauli = this.embed(rowQubits(target).numQubits, qubits);
    return applyTerms([{ pauli, coefficient: 1 }], target);
  }

  #checkWidth(other: Pauli): void {
    if (other.numQubits !== this.numQubits) placement(this, other);
  }
}

export interface WeightedPauli {
  readonly pauli: Pauli;
  readonly coefficient: Complex;
}

export function matrixOfTerms(numQubits: number, terms: readonly WeightedPauli[]): Matrix {
  const matrix = zeros(2 ** numQubits);
  for (const { pauli, coefficient } of terms) {
    pauli.forEachEntry(coefficient, (row, col, re, im) => {
      matrix.data[2 * (row * matrix.cols + col)] += re;
      matrix.data[2 * (row * matrix.cols + col) + 1] += im;
    });
  }
  return matrix;
}

/** The sum of the terms, which are as wide as the row index of `target`, times `target`. */
export function applyTerms(terms: readonly WeightedPauli[], target: Matrix): Matrix {
  const result = zeros(target.rows, target.cols);
  const width = 2 * target.cols;
  for (const { pauli, coefficient } of terms) {
    pauli.forEachEntry(coefficient, (row, col, re, im) => {
      for (let i = 0, from = col * width; i < width; i += 2, from += 2) {
        result.data[row * width + i] += re * target.data[from] - im * target.data[from + 1];
        result.data[row * width + i + 1] += re * target.data[from + 1] + im * target.data[from];
      }
    });
  }
  return result;
}
