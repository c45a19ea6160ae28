import { call, customGate, gateMatrix, unrollCall, type GateCall } from '@shotyard/circuit';
import { kronecker, multiply, zeros, type Matrix, type RandomStream } from '@shotyard/linalg';

export function matrixOf(
  numQubits: number,
  calls: readonly GateCall[],
  values: readonly number[] = [],
): Matrix {
  return gateMatrix(customGate('all', numQubits, values.length, calls), values);
}

export function gaussians(count: number, random: RandomStream): Float64Array {
  const draw = (): number =>
    Math.sqrt(-2 * Math.log(1 - random.uniform())) * Math.cos(2 * Math.PI * random.uniform());
  return Float64Array.from({ length: count }, draw);
}

/** Gaussian rows, made orthonormal one after the other. */
export function haarUnitary(size: number, random: RandomStream): Matrix {
  const result = zeros(size);
  const width = 2 * size;
  for (let row = 0; row < size; row++) {
    const vector = gaussians(width, random);
    for (let pass = 0; pass < 2 * row; pass++) {
      const other = result.data.subarray((pass % row) * width);
      let [re, im] = [0, 0];
      for (let at = 0; at < width; at += 2) {
        re += other[at] * vector[at] + other[at + 1] * vector[at + 1];
        im += other[at] * vector[at + 1] - other[at + 1] * vector[at];
      }
      for (let at = 0; at < width; at += 2) {
        vector[at] -= re * other[at] - im * other[at + 1];
        vector[at + 1] -= re * other[at + 1] + im * other[at];
      }
    }
    const length = Math.hypot(...vector);
    result.data.set(
      vector.map((value) => value / length),
      row * width,
    );
  }
  return result;
}

/** exp(i(aXX + bYY + cZZ)) */
export function canonicalGate(coordinates: readonly number[]): Matrix {
  const calls = ['rxx', 'ryy', 'rzz'].map((name, k) => call(name, [0, 1], [-2 * coordinates[k]]));
  return matrixOf(2, calls);
}

/** Between random one-qubit gates. */
export function disguised(matrix: Matrix, random: RandomStream): Matrix {
  const local = (): Matrix => kronecker(haarUnitary(2, random), haarUnitary(2, random));
  return multiply(multiply(local(), matrix), local());
}

/** Once every gate is replaced by its definition. */
export function cxCount(calls: readonly GateCall[]): number {
  return calls
    .flatMap((step) => unrollCall(step, (gate) => gate.numQubits < 2 || gate.name === 'cx'))
    .filter(({ qubits }) => qubits.length === 2).length;
}
