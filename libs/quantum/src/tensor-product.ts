import type { PauliSum } from './pauli-sum.ts';

/** A real 2 x 2 matrix, row after row. */
export type RealMatrix = readonly [number, number, number, number];

/** A one-qubit operator as a sum of Paulis. A part is its weight, or i times it, times its letter. */
type PauliParts = readonly {
  /** Empty for the identity. */
  readonly letter: string;
  readonly weight: number;
  readonly imaginary: boolean;
}[];

/** A product of one-qubit operators, by ascending qubit. */
export type TensorProduct = readonly { readonly qubit: number; readonly parts: PauliParts }[];

export const REAL_SYMBOLS = {
  I: [1, 0, 0, 1],
  X: [0, 1, 1, 0],
  Z: [1, 0, 0, -1],
  '0': [1, 0, 0, 0],
  '1': [0, 0, 0, 1],
  '+': [0, 0, 1, 0],
  '-': [0, 1, 0, 0],
} satisfies Record<string, RealMatrix>;

/** The coefficient of P is tr(P M) / 2. */
export function pauliParts([a, b, c, d]: RealMatrix): PauliParts {
  return [
    { letter: '', weight: (a + d) / 2, imaginary: false },
    { letter: 'X', weight: (b + c) / 2, imaginary: false },
    { letter: 'Y', weight: (b - c) / 2, imaginary: true },
    { letter: 'Z', weight: (a - d) / 2, imaginary: false },
  ].filter(({ weight }) => weight !== 0);
}

const SYMBOL_PARTS = new Map<string, PauliParts>([
  ...Object.entries(REAL_SYMBOLS).map(([symbol, matrix]) => [symbol, pauliParts(matrix)] as const),
  ['Y', [{ letter: 'Y', weight: 1, imaginary: false }]],
]);

/** Symbol i acts on `qubits[i]`, and no qubit occurs twice. */
export function qubitProduct(symbols: string, qubits: readonly number[]): TensorProduct {
  return qubits
    .map((qubit, i) => ({ qubit, parts: SYMBOL_PARTS.get(symbols[i])! }))
    .sort((left, right) => left.qubit - right.qubit);
}

/** How many Pauli strings it comes to. */
export function countStrings(product: TensorProduct): number {
  return product.reduce((count, { parts }) => (parts.length > 0 ? count * parts.length : 0), 1);
}

/** Multiplies the product out, and adds `re + i im` times each of its strings to the sum. */
export function addProduct(sum: PauliSum, product: TensorProduct, re: number, im: number): void {
  const count = countStrings(product);
  for (let choice = 0; choice < count; choice++) {
    const letters: string[] = [];
    const qubits: number[] = [];
    let [real, imaginary, digits] = [re, im, choice];
    for (const { qubit, parts } of product) {
      const part = parts[digits % parts.length];
      digits = Math.floor(digits / parts.length);
      if (part.imaginary) [real, imaginary] = [-imaginary, real];
      real *= part.weight;
      imaginary *= part.weight;
      if (part.letter === '') continue;
      letters.push(part.letter);
      qubits.push(qubit);
    }
    sum.add({ letters: letters.join(''), qubits }, real, imaginary);
  }
}
