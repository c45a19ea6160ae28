import type { Angle, Classical } from '@shotyard/circuit';
import { EXPRESSION_DEPTH } from '../../gate-nesting.ts';
import { fail } from '../source-error.ts';
import type { TypeName } from '../syntax/tree.ts';

/** What it will take to compute a value that the text leaves open. */
export interface Cost {
  /** Nodes of the expression as a tree, and bits that it reads. */
  readonly weight: number;
  readonly depth: number;
  /** Every integer that is this value, or a leaf of it, is within 2^span of zero. */
  readonly span: number;
}

export type IntegerType = Exclude<TypeName, 'float' | 'duration'>;

/** An `angle` counts turns of 2 pi / 2^width. */
export interface Integer extends Cost {
  readonly kind: 'integer';
  readonly type: IntegerType;
  /** The value lies in the type's range. Only an `int` may have no width, and is then exact. */
  readonly width: number | undefined;
  readonly value: Classical;
  /** For `int[n](bits)`, the bits. */
  readonly castFrom?: Integer;
}

export interface Real extends Cost {
  readonly kind: 'real';
  readonly value: Angle;
}

export interface Duration {
  readonly kind: 'duration';
  readonly length: Real;
  readonly unit: 's' | 'dt';
}

export interface Qubits {
  readonly kind: 'qubits';
  readonly qubits: readonly number[];
  /** One qubit, which a broadcast repeats, as opposed to a register of one. */
  readonly single: boolean;
}

export type Value = Integer | Real | Duration | Qubits;

export interface Type {
  readonly name: TypeName;
  /** As written; absent where the program gave none. */
  readonly width?: number;
}

const HEAVIEST = 4_000_000;

/** The cost of one more operator. */
export function costAbove(left: Cost, right?: Cost): Cost {
  const weight = 1 + left.weight + (right?.weight ?? 0);
  const depth = 1 + Math.max(left.depth, right?.depth ?? 0);
  if (depth > EXPRESSION_DEPTH)
    fail(`This expression is more than ${EXPRESSION_DEPTH} operators deep.`);
  if (weight > HEAVIEST) fail('With its variables written out, this expression is too large.');
  return { weight, depth, span: Math.max(left.span, right?.span ?? 0) };
}

export function describe(value: Value): string {
  if (value.kind === 'integer') return `a value of type ${value.type}`;
  if (value.kind === 'qubits') return value.single ? 'a qubit' : 'qubits';
  return value.kind === 'real' ? 'a real number' : 'a duration';
}
