import {
  add,
  adjoint,
  dot,
  hermitianEigensystem,
  hermitianEigenvalues,
  innerProduct,
  multiply,
  scale,
  scaleColumns,
  sum,
  withSpectrum,
  zeros,
  type HermitianEigensystem,
  type Matrix,
} from '@shotyard/linalg';
import { reduceTo } from './partial-trace.ts';
import { pauliLabelAt } from './pauli-basis.ts';
import { Pauli } from './pauli.ts';
import { allQubits, applyOnQubits, qubitsOfSquare, sandwich } from './subsystems.ts';

// Watrous' program for a Hermitian Choi matrix J: maximize tr(J X) over states rho and
// -rho (x) I <= X <= rho (x) I. Add mu times the log det of both constraints. For rho = R R^dagger
// and M = R^dagger J R with eigenvalues m, the best X is then known: it has the eigenvalues
// y = m / g in M's basis, where g = mu + sqrt(mu^2 + m^2). So only rho is left to search for.

/** The real x with H x = b, for a real and positive H. */
function solve({ values, vectors }: HermitianEigensystem, b: readonly number[]): number[] {
  const column = zeros(b.length, 1);
  b.forEach((value, i) => (column.data[2 * i] = value));
  const inverted = scaleColumns(
    vectors,
    values.map((value) => 1 / value),
  );
  const { data } = multiply(inverted, multiply(adjoint(vectors), column));
  return b.map((_, i) => data[2 * i]);
}

/** The barrier problem at one positive definite input state. */
export class DiamondPoint {
  /** R. Its columns are orthogonal, with the squared lengths `#weights`. */
  readonly #root: Matrix;
  readonly #weights: Float64Array;
  readonly #choi: Matrix;
  readonly #inputQubits: number[];
  readonly #output: HermitianEigensystem;

  constructor(choi: Matrix, state: Matrix) {
    const { values, vectors } = hermitianEigensystem(state);
    const total = sum(values);
    const numQubits = qubitsOfSquare(state);
    this.#choi = choi;
    this.#weights = values.map((value) => Math.max(value / total, Number.EPSILON ** 2));
    this.#root = scaleColumns(vectors, this.#weights.map(Math.sqrt));
    this.#inputQubits = allQubits(2 * numQubits).slice(numQubits);
    const dagger = adjoint(this.#root);
    const output = sandwich((matrix) => applyOnQubits(dagger, this.#inputQubits, matrix), choi);
    this.#output = hermitianEigensystem(output);
  }

  /** The trace norm of M, which is the map's output for a purification of this state. */
  get lowerBound(): number {
    return sum(this.#output.values.map(Math.abs));
  }

  /** g >= |m|, so Z = R^-dagger g(M) R^-1 is above J and -J: the norm of tr_out Z is a dual value. */
  upperBound(mu: number): number {
    const inverse = this.#weights.map((weight) => 1 / Math.sqrt(weight));
    const dual = scaleColumns(adjoint(scaleColumns(this.#gradient(mu), inverse)), inverse);
    return hermitianEigenvalues(dual).at(-1)!;
  }

  /** Up to a constant. */
  objective(mu: number): number {
    const spectral = this.#smoothed(mu).map((g) => g - mu * Math.log(g));
    return sum(spectral) + 2 * mu * this.#weights.length * sum(this.#weights.map(Math.log));
  }

  /** Newton's step D for the state R (I + D) R^dagger at fixed trace, and his decrement. */
  newtonStep(mu: number): { step: Matrix; decrement: number } {
    const numQubits = this.#inputQubits.length;
    const basis = Array.from({ length: 4 ** numQubits }, (_, index) =>
      Pauli.fromLabel(pauliLabelAt(index, numQubits)).toMatrix(),
    );
    const components = (matrix: Matrix): number[] =>
      basis.map((pauli) => innerProduct(pauli, matrix)[0]);
    const hessian = hermitianEigensystem(this.#hessian(mu, basis));
    const normal = components(multiply(adjoint(this.#root), this.#root));
    const gradient = components(this.#gradient(mu));
    // Near the centre the gradient is nearly its trace times the normal. Taking that off saves digits.
    const slope = gradient.map((value, i) => value - gradient[0] * normal[i]);
    const [free, across] = [solve(hessian, slope), solve(hessian, normal)];
    const multiplier = dot(normal, free) / dot(normal, across);
    const step = free.map((value, i) => value - multiplier * across[i]);
    return {
      step: basis.map((pauli, i) => scale(pauli, step[i])).reduce(add),
      decrement: Math.sqrt(Math.max(0, dot(step, slope)) / mu),
    };
  }

  moved(step: Matrix): DiamondPoint {
    const shifted = add(this.#root, multiply(this.#root, step));
    return new DiamondPoint(this.#choi, multiply(shifted, adjoint(this.#root)));
  }

  #smoothed(mu: number): Float64Array {
    return this.#output.values.map((m) => mu + Math.hypot(mu, m));
  }

  #gradient(mu: number): Matrix {
    return reduceTo(withSpectrum(this.#output.vectors, this.#smoothed(mu)), this.#inputQubits);
  }

  /** Of minus the objective: the sum of 2 mu |D_ij|^2 / (1 + y_i y_j), with D in M's basis. */
  #hessian(mu: number, basis: readonly Matrix[]): Matrix {
    const { values, vectors } = this.#output;
    const y = this.#smoothed(mu).map((g, i) => values[i] / g);
    const roots = vectors.data.map((_, at) => {
      const product = y[Math.floor((at >> 1) / y.length)] * y[(at >> 1) % y.length];
      return Math.sqrt((2 * mu) / Math.max(1 + product, Number.EPSILON));
    });
    const dagger = adjoint(vectors);
    const weighted = basis.map((pauli) => {
      const turned = multiply(dagger, applyOnQubits(pauli, this.#inputQubits, vectors));
      return { ...turned, data: turned.data.map((value, at) => value * roots[at]) };
    });
    const hessian = zeros(basis.length);
    weighted.forEach((left, i) => {
      for (let j = 0; j <= i; j++) {
        const [value] = innerProduct(left, weighted[j]);
        hessian.data[2 * (i * basis.length + j)] = value;
        hessian.data[2 * (j * basis.length + i)] = value;
      }
    });
    return hessian;
  }
}
