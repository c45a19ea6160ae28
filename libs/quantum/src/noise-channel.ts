import { zeros, type Matrix } from '@shotyard/linalg';

/** Bit i of `x` and of `z` belongs to the channel's qubit i: X is (1, 0), Z is (0, 1), Y is (1, 1). */
export interface PauliError {
  readonly x: number;
  readonly z: number;
  readonly probability: number;
}

/** A CPTP map on a few qubits, as engines take it. Its first qubit is the least significant. */
export interface NoiseChannel {
  readonly numQubits: number;
  /** Set if the channel is a mixture of Paulis: the errors that can happen, without the identity. */
  readonly paulis?: readonly PauliError[];
  /** Always the same matrices, at most 4^numQubits of them. Do not change them. */
  kraus(): readonly Matrix[];
}

/** Without its phase, which no channel can show. */
function weightedPauli(numQubits: number, { x, z, probability }: PauliError): Matrix {
  const size = 2 ** numQubits;
  const matrix = zeros(size);
  for (let col = 0; col < size; col++) {
    let entry = Math.sqrt(probability);
    for (let rest = col & z; rest !== 0; rest &= rest - 1) entry = -entry;
    matrix.data[2 * ((col ^ x) * size + col)] = entry;
  }
  return matrix;
}

/** `errors` are distinct, and leave out the identity. The likeliest Kraus operator comes first. */
export function pauliNoise(numQubits: number, errors: readonly PauliError[]): NoiseChannel {
  const paulis = errors.filter(({ probability }) => probability > 0);
  const none = paulis.reduce((rest, { probability }) => rest - probability, 1);
  const rounding = paulis.length * Number.EPSILON;
  const all = none > rounding ? [{ x: 0, z: 0, probability: none }, ...paulis] : paulis;
  const operators = (): Matrix[] =>
    all
      .toSorted((left, right) => right.probability - left.probability)
      .map((error) => weightedPauli(numQubits, error));
  let kraus: Matrix[] | undefined;
  return { numQubits, paulis, kraus: () => (kraus ??= operators()) };
}

/** The caller has checked that the operators preserve the trace. */
export function krausNoise(operators: readonly Matrix[]): NoiseChannel {
  return { numQubits: Math.log2(operators[0].rows), kraus: () => operators };
}
