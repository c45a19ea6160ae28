import { standardGate, type Gate } from '@shotyard/circuit';
import type { Matrix } from '@shotyard/linalg';
import type { Form } from './fused-gate.ts';

export interface Shape {
  /** A phase is diag(1, z): it acts only where its target is 1, as if that were a control. */
  readonly kind: 'identity' | 'phase' | 'diagonal' | 'flip' | 'swap' | 'dense';
  readonly form: Form;
}

const GENERAL: Shape = { kind: 'dense', form: 'complex' };

/** What holds for every value of the angles. */
const STANDARD_SHAPES = new Map<Gate, Shape>(
  (
    [
      ['x', 'flip', 'real'],
      ['swap', 'swap', 'real'],
      ['gphase', 'diagonal', 'complex'],
      ['p', 'phase', 'complex'],
      ['u1', 'phase', 'complex'],
      ['rz', 'diagonal', 'complex'],
      ['rzz', 'diagonal', 'complex'],
      ['rx', 'dense', 'checkered'],
      ['rzx', 'dense', 'checkered'],
      ['ry', 'dense', 'real'],
    ] as const
  ).map(([name, kind, form]) => [standardGate(name), { kind, form }]),
);

function inspect({ rows, data }: Matrix): Shape {
  let [isDiagonal, isIdentity, isReal, isCheckered] = [true, true, true, true];
  const isOdd = new Uint8Array(rows);
  for (let index = 1; index < rows; index++) isOdd[index] = isOdd[index >> 1] ^ (index & 1);
  for (let row = 0, at = 0; row < rows; row++) {
    for (let col = 0; col < rows; col++, at += 2) {
      const re = data[at];
      const im = data[at + 1];
      isDiagonal &&= row === col || (re === 0 && im === 0);
      isIdentity &&= re === Number(row === col) && im === 0;
      isReal &&= im === 0;
      isCheckered &&= (isOdd[row ^ col] ? re : im) === 0;
    }
  }
  const form = isReal ? 'real' : isCheckered ? 'checkered' : 'complex';
  if (isIdentity) return { kind: 'identity', form };
  if (!isDiagonal) return { kind: 'dense', form };
  return { kind: rows === 2 && data[0] === 1 && data[1] === 0 ? 'phase' : 'diagonal', form };
}

const parameterFree = new WeakMap<Gate, Shape>();

/** `matrix` is the gate's, where its angles are known. */
export function shapeOf(gate: Gate, matrix?: Matrix): Shape {
  const known = STANDARD_SHAPES.get(gate) ?? parameterFree.get(gate);
  if (known) return known;
  if (gate.numParams > 0) return matrix ? inspect(matrix) : GENERAL;
  const shape = gate.matrix ? inspect(gate.matrix([])) : GENERAL;
  parameterFree.set(gate, shape);
  return shape;
}
