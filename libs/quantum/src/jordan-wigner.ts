import { REAL_SYMBOLS, pauliParts, type RealMatrix, type TensorProduct } from './tensor-product.ts';

const Z_PARTS = pauliParts(REAL_SYMBOLS.Z);

function times([a, b, c, d]: RealMatrix, [e, f, g, h]: RealMatrix): RealMatrix {
  return [a * e + b * g, a * f + b * h, c * e + d * g, c * f + d * h];
}

/**
 * A product of fermionic operators, as written, on qubits: `+` creates and `-` annihilates, with a
 * Z on every lower mode; `0` and `1` project. Modes may repeat, and come in any order.
 */
export function jordanWigner(symbols: string, modes: readonly number[]): TensorProduct {
  const isLadder = (i: number): boolean => symbols[i] === '+' || symbols[i] === '-';

  const onListedMode = (mode: number): RealMatrix =>
    modes.reduce<RealMatrix>((matrix, other, i) => {
      if (other === mode) return times(matrix, REAL_SYMBOLS[symbols[i] as '+' | '-' | '0' | '1']);
      return other > mode && isLadder(i) ? times(matrix, REAL_SYMBOLS.Z) : matrix;
    }, REAL_SYMBOLS.I);

  const product = [];
  let next = 0;
  for (const mode of [...new Set(modes)].sort((left, right) => left - right)) {
    const strings = modes.filter((other, i) => other >= mode && isLadder(i)).length;
    if (strings % 2 === 1) {
      for (let qubit = next; qubit < mode; qubit++) product.push({ qubit, parts: Z_PARTS });
    }
    product.push({ qubit: mode, parts: pauliParts(onListedMode(mode)) });
    next = mode + 1;
  }
  return product;
}
