import { InputError, LIMITS, type Path } from '@shotyard/contracts';
import { fromRows, hermitianEigenvalues, type Complex, type Matrix } from '@shotyard/linalg';
import { stinespringToKraus, toChoi, type SquareForm } from './channel-forms.ts';
import { CHANNEL_TOLERANCE, choiTraceError, hermiticityError, krausTraceError } from './cptp.ts';
import { choiToKraus, minimalKraus, preservingTrace } from './minimal-kraus.ts';
import type { NoiseChannel } from './noise-channel.ts';
import { pauliMixture, pauliWeightsOfChoi, pauliWeightsOfKraus } from './pauli-mixture.ts';
import { qubitsOfSize } from './subsystems.ts';

type Rows = readonly (readonly Complex[])[];

/** The size of a violation, as it appears in a message. */
export function amount(value: number): string {
  return Number.isFinite(value)
    ? String(Number(value.toPrecision(3)))
    : 'more than can be computed';
}

export function readMatrix(rows: Rows, path: Path): Matrix {
  const ragged = rows.findIndex((row) => row.length !== rows[0].length);
  if (ragged < 0) return fromRows(rows);
  const message = `This row has length ${rows[ragged].length}, but the first ${rows[0].length}.`;
  throw InputError.at([...path, ragged], message);
}

/** `size` is the 2^n that the matrix implies, and `fits` tells whether its other side agrees. */
function checkShape(matrix: Matrix, size: number, fits: boolean, shape: string, path: Path): void {
  const numQubits = qubitsOfSize(size);
  if (fits && numQubits && numQubits <= LIMITS.channelQubits) return;
  const expected = `Expected a ${shape} matrix for n from 1 to ${LIMITS.channelQubits} qubits`;
  throw InputError.at(path, `${expected}, but got ${matrix.rows} x ${matrix.cols}.`);
}

function traceFault(error: number, what: string): string | undefined {
  if (error <= CHANNEL_TOLERANCE) return undefined;
  return `does not preserve the trace: ${what} differs from the identity by ${amount(error)}`;
}

function positivityFault(choi: Matrix): string | undefined {
  const fault = 'is not completely positive: its Choi matrix';
  const skew = hermiticityError(choi);
  if (!(skew <= CHANNEL_TOLERANCE)) return `${fault} differs from its adjoint by ${amount(skew)}`;
  const least = hermitianEigenvalues(choi)[0];
  return least >= -CHANNEL_TOLERANCE ? undefined : `${fault} has the eigenvalue ${amount(least)}`;
}

function refuse(faults: readonly (string | undefined)[], path: Path): void {
  const sentences = faults.filter(Boolean).map((fault) => `The channel ${fault}.`);
  if (sentences.length === 0) return;
  throw InputError.at(path, `${sentences.join(' ')} The tolerance is ${CHANNEL_TOLERANCE}.`);
}

/** The operators take seconds on five qubits, and checking a job does not need them. */
function deferredKraus(size: number, operators: () => Matrix[]): NoiseChannel {
  let kraus: Matrix[] | undefined;
  return { numQubits: qubitsOfSize(size)!, kraus: () => (kraus ??= preservingTrace(operators())) };
}

/** The Choi matrix is CPTP within the tolerance. */
export function choiNoise(choi: Matrix): NoiseChannel {
  const weights = pauliWeightsOfChoi(choi);
  if (weights) return pauliMixture(weights);
  return deferredKraus(Math.sqrt(choi.rows), () => choiToKraus(choi));
}

function checkedKraus(operators: readonly Matrix[], sum: string, path: Path): NoiseChannel {
  refuse([traceFault(krausTraceError(operators), sum)], path);
  const weights = pauliWeightsOfKraus(operators);
  if (weights) return pauliMixture(weights);
  return deferredKraus(operators[0].rows, () => minimalKraus(operators));
}

export function readKraus(data: readonly Rows[], path: Path): NoiseChannel {
  const size = data[0].length;
  const operators = data.map((rows, k) => {
    const operator = readMatrix(rows, [...path, k]);
    checkShape(operator, operator.rows, operator.cols === operator.rows, '2^n x 2^n', [...path, k]);
    if (operator.rows === size) return operator;
    const message = `This operator has ${operator.rows} rows, but the first ${size}.`;
    throw InputError.at([...path, k], message);
  });
  return checkedKraus(operators, 'the sum of K^dagger K', path);
}

export function readStinespring(data: Rows, path: Path): NoiseChannel {
  const isometry = readMatrix(data, path);
  checkShape(isometry, isometry.cols, isometry.rows % isometry.cols === 0, '(k 2^n) x 2^n', path);
  return checkedKraus(stinespringToKraus(isometry), 'A^dagger A', path);
}

export function readSquareForm(form: SquareForm, data: Rows, path: Path): NoiseChannel {
  const matrix = readMatrix(data, path);
  checkShape(matrix, Math.sqrt(matrix.rows), matrix.cols === matrix.rows, '4^n x 4^n', path);
  const choi = toChoi(form, matrix);
  const partialTrace = 'the partial trace of its Choi matrix';
  refuse([positivityFault(choi), traceFault(choiTraceError(choi), partialTrace)], path);
  return choiNoise(choi);
}
