import { JobFailure } from '@shotyard/contracts';

const truth = (value: boolean): bigint => (value ? 1n : 0n);

/** No stored value is this wide, and a longer shift could exhaust memory. */
const LONGEST_SHIFT = 1n << 20n;

function divisor(value: bigint): bigint {
  if (value === 0n) throw new JobFailure('classical-error', 'The circuit divided by zero.');
  return value;
}

function shift(value: bigint): bigint {
  if (value < 0n || value > LONGEST_SHIFT) {
    throw new JobFailure('classical-error', `The circuit shifted a value by ${value} bits.`);
  }
  return value;
}

const OPERATORS = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / divisor(b),
  '%': (a, b) => a % divisor(b),
  '&': (a, b) => a & b,
  '|': (a, b) => a | b,
  '^': (a, b) => a ^ b,
  '<<': (a, b) => a << shift(b),
  '>>': (a, b) => a >> shift(b),
  '==': (a, b) => truth(a === b),
  '!=': (a, b) => truth(a !== b),
  '<': (a, b) => truth(a < b),
  '<=': (a, b) => truth(a <= b),
  '>': (a, b) => truth(a > b),
  '>=': (a, b) => truth(a >= b),
  '&&': (a, b) => truth(a !== 0n && b !== 0n),
  '||': (a, b) => truth(a !== 0n || b !== 0n),
} satisfies Record<string, (a: bigint, b: bigint) => bigint>;

export type ClassicalOperator = keyof typeof OPERATORS;

/** An integer that a shot computes from its bits. Zero is false; comparisons give 0 or 1. */
export type Classical =
  | { readonly kind: 'constant'; readonly value: bigint }
  /** Unsigned, with `bits[0]` least significant. */
  | { readonly kind: 'bits'; readonly bits: readonly number[] }
  /** The low `width` bits of the operand, read as unsigned or in two's complement. */
  | {
      readonly kind: 'wrap';
      readonly operand: Classical;
      readonly width: number;
      readonly signed: boolean;
    }
  | {
      readonly kind: 'binary';
      readonly operator: ClassicalOperator;
      readonly left: Classical;
      readonly right: Classical;
    };

/** Shifting a BigInt bit by bit would take quadratic time on a wide register. */
function readBits(indices: readonly number[], bits: Uint8Array): bigint {
  if (indices.length <= 53)
    return BigInt(indices.reduceRight((high, bit) => 2 * high + bits[bit], 0));
  return BigInt(
    `0b${indices
      .map((bit) => bits[bit])
      .reverse()
      .join('')}`,
  );
}

/** `bits` holds one bit a byte. */
export function evaluateClassical(value: Classical, bits: Uint8Array): bigint {
  switch (value.kind) {
    case 'constant':
      return value.value;
    case 'bits':
      return readBits(value.bits, bits);
    case 'wrap': {
      const operand = evaluateClassical(value.operand, bits);
      return value.signed
        ? BigInt.asIntN(value.width, operand)
        : BigInt.asUintN(value.width, operand);
    }
    case 'binary': {
      const left = evaluateClassical(value.left, bits);
      if (value.operator === '&&' && left === 0n) return 0n;
      if (value.operator === '||' && left !== 0n) return 1n;
      return OPERATORS[value.operator](left, evaluateClassical(value.right, bits));
    }
  }
}
