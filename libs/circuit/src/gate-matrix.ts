import { identity, zeros, type Matrix } from '@shotyard/linalg';
import { evaluateAngle } from './angle.ts';
import type { Gate, GateCall } from './gate.ts';
import { controlledMatrix } from './standard/matrices.ts';

/** `factor`, acting on `qubits`, times `product`. */
function applyOn(qubits: readonly number[], factor: Matrix, product: Matrix): Matrix {
  const offsets = Array.from({ length: factor.rows }, (_, index) =>
    qubits.reduce((offset, qubit, bit) => offset | (((index >> bit) & 1) << qubit), 0),
  );
  const mask = offsets[factor.rows - 1];
  const width = 2 * product.cols;
  const result = zeros(product.rows);
  for (let rest = 0; rest < product.rows; rest++) {
    if (rest & mask) continue;
    for (let entry = 0; entry < factor.rows * factor.cols; entry++) {
      const re = factor.data[2 * entry];
      const im = factor.data[2 * entry + 1];
      if (re === 0 && im === 0) continue;
      const to = (rest | offsets[Math.floor(entry / factor.cols)]) * width;
      const from = (rest | offsets[entry % factor.cols]) * width;
      for (let at = 0; at < width; at += 2) {
        const oldRe = product.data[from + at];
        const oldIm = product.data[from + at + 1];
        result.data[to + at] += re * oldRe - im * oldIm;
        result.data[to + at + 1] += re * oldIm + im * oldRe;
      }
    }
  }
  return result;
}

function multiplyOut(
  numQubits: number,
  calls: readonly GateCall[],
  values: readonly number[],
): Matrix {
  let product = identity(2 ** numQubits);
  for (const { gate, qubits, params } of calls) {
    const angles = params.map((angle) => evaluateAngle(angle, values));
    product = applyOn(qubits, gateMatrix(gate, angles), product);
  }
  return product;
}

/** Whether the gate, apart from any controls, has a matrix of its own and so needs no unrolling. */
export function hasMatrix(gate: Gate): boolean {
  return (gate.control?.base ?? gate).matrix !== undefined;
}

const parameterFree = new WeakMap<Gate, Matrix>();

/** Takes 16 x 4^n bytes for n qubits, so it is for narrow gates. Do not change the result. */
export function gateMatrix(gate: Gate, params: readonly number[]): Matrix {
  if (gate.matrix) return gate.matrix(params);
  if (gate.control) {
    return controlledMatrix(gateMatrix(gate.control.base, params), gate.control.states);
  }
  const matrix = parameterFree.get(gate) ?? multiplyOut(gate.numQubits, gate.definition!(), params);
  if (gate.numParams === 0) parameterFree.set(gate, matrix);
  return matrix;
}
