import { jordanWigner } from './jordan-wigner.ts';
import { ascends } from './sparse-terms.ts';
import { pauliParts, REAL_SYMBOLS, type TensorProduct } from './tensor-product.ts';

/**
 * `re + i im` times symbol i on `qubits[i]`. The qubits ascend, and the symbols are X, Y, Z, the
 * projectors 0 and 1, + for |1><0| and - for |0><1|.
 */
export interface SymbolTerm {
  readonly symbols: string;
  readonly qubits: readonly number[];
  readonly re: number;
  readonly im: number;
}

/** The qubits are distinct, in any order. */
export function qubitTerm(
  symbols: string,
  qubits: readonly number[],
  re: number,
  im: number,
): SymbolTerm {
  if (ascends(qubits) && !symbols.includes('I')) return { symbols, qubits, re, im };
  const order = [...qubits.keys()]
    .filter((i) => symbols[i] !== 'I')
    .sort((left, right) => qubits[left] - qubits[right]);
  return {
    symbols: order.map((i) => symbols[i]).join(''),
    qubits: order.map((i) => qubits[i]),
    re,
    im,
  };
}

function keyOf(parts: TensorProduct[number]['parts']): string {
  return parts.map(({ letter, weight }) => letter + weight).join();
}

/** On each mode, a product of fermionic operators comes to zero or to one of these. */
const SIGNED_SYMBOLS = new Map(
  Object.entries(REAL_SYMBOLS).flatMap(([symbol, [a, b, c, d]]) =>
    [1, -1].map((sign) => {
      const parts = pauliParts([sign * a, sign * b, sign * c, sign * d]);
      return [keyOf(parts), { symbol, sign }] as const;
    }),
  ),
);

/** The Jordan-Wigner image of a fermionic term, or nothing if it is zero. */
export function fermionicTerm(
  operators: string,
  modes: readonly number[],
  re: number,
  im: number,
): SymbolTerm | undefined {
  const symbols: string[] = [];
  const qubits: number[] = [];
  let sign = 1;
  for (const { qubit, parts } of jordanWigner(operators, modes)) {
    if (parts.length === 0) return undefined;
    // Only Z has a single part.
    const factor =
      parts.length === 1
        ? { symbol: 'Z', sign: parts[0].weight }
        : SIGNED_SYMBOLS.get(keyOf(parts))!;
    sign *= factor.sign;
    symbols.push(factor.symbol);
    qubits.push(qubit);
  }
  return { symbols: symbols.join(''), qubits, re: sign * re, im: sign * im };
}
