import { adjoint, maxDifference, multiply, unitarityError } from '@shotyard/linalg';
import { describe, expect, it } from 'vitest';
import { customGate } from '../custom-gate.ts';
import { anglesFor, matrixOfCalls, unrolledMatrix } from '../testing/matrices.ts';
import { controlledMatrix } from './matrices.ts';
import {
  GATE_ALIASES,
  isRotation,
  isStandard,
  STANDARD_GATES,
  standardGate,
} from './standard-gates.ts';

describe.each([...STANDARD_GATES])('%s', (_, gate) => {
  it('has a definition, an inverse and a control that agree with its matrix', () => {
    const angles = anglesFor(gate);
    const matrix = gate.matrix!(angles);
    expect(unitarityError(matrix)).toBeLessThan(1e-15);
    expect(maxDifference(unrolledMatrix(gate), matrix)).toBeLessThan(1e-14);
    if (gate.inverse) {
      const inverse = matrixOfCalls(gate.numQubits, gate.inverse(), angles);
      expect(maxDifference(inverse, adjoint(matrix))).toBeLessThan(1e-14);
    }
    if (gate.control) {
      const { base, states } = gate.control;
      expect(maxDifference(controlledMatrix(unrolledMatrix(base), states), matrix)).toBeLessThan(
        1e-14,
      );
    }
    if (isRotation(gate)) {
      expect(maxDifference(multiply(matrix, matrix), gate.matrix!([2 * angles[0]]))).toBeLessThan(
        1e-15,
      );
    }
  });

  it('has exact zeros at multiples of pi', () => {
    const { data } = gate.matrix!(anglesFor(gate).map(() => Math.PI));
    expect([...data].filter((value) => value !== 0 && Math.abs(value) < 1e-9)).toEqual([]);
  });
});

it('keeps tiny and huge angles as they are', () => {
  expect(standardGate('ry').matrix!([2e-20]).data[4]).toBe(1e-20);
  expect(unitarityError(standardGate('rx').matrix!([1e18]))).toBeLessThan(1e-15);
});

it('defines Clifford gates by Clifford gates', () => {
  const cliffords = ['id', 'sx', 'sxdg', 'cy', 'cz', 'swap', 'iswap', 'dcx', 'ecr'];
  const allowed = [...cliffords, 'x', 'h', 's', 'sdg', 'cx', 'gphase'];
  const used = cliffords.flatMap((name) => standardGate(name).definition!());
  expect(used.filter(({ gate }) => !allowed.includes(gate.name))).toEqual([]);
});

it('knows its gates by identity, and its aliases by name', () => {
  expect(isStandard(customGate('swap', 2, 0, []))).toBe(false);
  for (const name of GATE_ALIASES.values()) expect(isStandard(standardGate(name))).toBe(true);
  expect(() => standardGate('constructor')).toThrow('no standard gate');
});

it.each([
  [1e17, 1],
  [0.3, -1e9],
  [1e308, 1e308],
])('makes u the product of its rotations at the phases %d and %d', (phi, lambda) => {
  const at = (name: string, ...angles: number[]) => standardGate(name).matrix!(angles);
  const product = multiply(at('p', phi), multiply(at('ry', 1), at('p', lambda)));
  expect(maxDifference(at('u', 1, phi, lambda), product)).toBeLessThan(1e-14);
  expect(unitarityError(at('cu', 1, 0.2, phi, lambda))).toBeLessThan(1e-14);
});
