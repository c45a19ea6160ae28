import { gateMatrix, standardGate } from '@shotyard/circuit';
import { adjoint, kronecker, multiply, type Matrix } from '@shotyard/linalg';

export const matrixOf = (gate: string): Matrix => gateMatrix(standardGate(gate), []);

function listCliffords(): Matrix[] {
  const [id, h, s] = ['id', 'h', 's'].map(matrixOf);
  const paulis = ['id', 'z', 'x', 'y'].map(matrixOf);
  const cycle = multiply(h, s);
  return [id, cycle, multiply(cycle, cycle)]
    .flatMap((power) => [power, multiply(power, h)])
    .flatMap((coset) => paulis.map((pauli) => multiply(coset, pauli)));
}

/** In samplomatic's numbering, gate 8 i + 4 j + k is (H S)^i H^j P_k, with P = I, Z, X, Y. */
export const CLIFFORDS: readonly Matrix[] = listCliffords();

/** The same for two Clifford matrices just if they differ by a phase alone. */
function keyOf({ data }: Matrix): string {
  let first = 0;
  while (Math.hypot(data[first], data[first + 1]) < 0.1) first += 2;
  const [re, im] = [data[first], data[first + 1]];
  const parts: number[] = [];
  for (let at = 0; at < data.length; at += 2) {
    parts.push(data[at] * re + data[at + 1] * im, data[at + 1] * re - data[at] * im);
  }
  return parts.map((part) => Math.round(16 * part)).join();
}

function numbering(matrices: readonly Matrix[]): (matrix: Matrix) => number {
  const numbers = new Map(matrices.map((matrix, number) => [keyOf(matrix), number]));
  return (matrix) => numbers.get(keyOf(matrix)) ?? -1;
}

const numberOf = numbering(CLIFFORDS);

/** Entry 24 a + b is the number of the matrix product a b. */
export const CLIFFORD_PRODUCTS: readonly number[] = CLIFFORDS.flatMap((left) =>
  CLIFFORDS.map((right) => numberOf(multiply(left, right))),
);

export const CLIFFORD_INVERSES: readonly number[] = CLIFFORDS.map((gate) =>
  numberOf(adjoint(gate)),
);

/**
 * For the first `order` gates on each qubit of `gate`, with that of its first qubit varying slowest:
 * the gates that conjugation turns them into, or -1 where these are no product of such gates.
 */
export function conjugationTable(gate: Matrix, order: number): number[] {
  const singles = CLIFFORDS.slice(0, order);
  const isPair = gate.rows === 4;
  const products = isPair
    ? singles.flatMap((first) => singles.map((second) => kronecker(second, first)))
    : singles;
  const find = numbering(products);
  return products.flatMap((product) => {
    const found = find(multiply(multiply(gate, product), adjoint(gate)));
    if (!isPair) return [found];
    return found < 0 ? [-1, -1] : [Math.floor(found / order), found % order];
  });
}
