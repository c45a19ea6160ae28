import {
  add,
  adjoint,
  hermitianEigensystem,
  identity,
  multiply,
  scale,
  type Matrix,
} from '@shotyard/linalg';
import { krausToChoi } from './channel-forms.ts';
import { krausSum } from './cptp.ts';
import { fromVec, toVecs } from './pauli-basis.ts';

/** A part of a channel with less than this share of its weight cannot be told from rounding. */
export const NEGLIGIBLE_WEIGHT = 1e-14;

/** The places of the ascending eigenvalues that count, largest first. */
function weighty(values: Float64Array): number[] {
  const total = values.reduce((sum, value) => sum + Math.abs(value), 0);
  return [...values.keys()].filter((i) => values[i] > NEGLIGIBLE_WEIGHT * total).reverse();
}

/** Orthogonal operators, the weightiest first. Negative eigenvalues are left out. */
export function choiToKraus(choi: Matrix): Matrix[] {
  const { values, vectors } = hermitianEigensystem(choi);
  return weighty(values).map((i) => scale(fromVec(vectors, i), Math.sqrt(values[i])));
}

/** As `choiToKraus`. For few operators, their overlaps are a smaller matrix with the same spectrum. */
export function minimalKraus(operators: readonly Matrix[]): Matrix[] {
  if (operators.length > operators[0].rows ** 2) return choiToKraus(krausToChoi(operators));
  const vecs = toVecs(operators);
  const { values, vectors } = hermitianEigensystem(multiply(adjoint(vecs), vecs));
  const mixed = multiply(vecs, vectors);
  return weighty(values).map((i) => fromVec(mixed, i));
}

/** With S the sum of K^dagger K, K (3 I - S) / 2 is Newton's step to K S^(-1/2). */
function newtonStep(operators: readonly Matrix[]): Matrix[] {
  const correction = add(scale(identity(operators[0].rows), 1.5), scale(krausSum(operators), -0.5));
  return operators.map((operator) => multiply(operator, correction));
}

/** For operators that nearly preserve the trace. Each step squares their error. */
export function preservingTrace(operators: readonly Matrix[]): Matrix[] {
  return newtonStep(newtonStep(operators));
}
