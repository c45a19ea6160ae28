import { adjoint, identity, maxDifference, multiply, type Matrix } from '@shotyard/linalg';
import { describe, expect, it } from 'vitest';
import { customGate, matrixGate } from '../custom-gate.ts';
import { gateMatrix } from '../gate-matrix.ts';
import type { Gate } from '../gate.ts';
import { controlledMatrix } from '../standard/matrices.ts';
import { call, forwardTo, STANDARD_GATES, standardGate } from '../standard/standard-gates.ts';
import {
  anglesFor,
  elementaryCalls,
  matrixOfCalls,
  randomGate,
  unrolledMatrix,
} from '../testing/matrices.ts';
import { controlled } from './controlled.ts';
import { inverted } from './inverted.ts';
import { powered } from './powered.ts';

const ones = (count: number): 1[] => new Array<1>(count).fill(1);
const matrixOf = (gate: Gate): Matrix => gateMatrix(gate, anglesFor(gate));

function expectClose(actual: Matrix, expected: Matrix): void {
  expect(actual.rows).toBe(expected.rows);
  expect(maxDifference(actual, expected)).toBeLessThan(1e-12);
}

function expectActs(gate: Gate, expected: Matrix): void {
  expectClose(matrixOf(gate), expected);
  expectClose(unrolledMatrix(gate), expected);
  if (gate.control) {
    expectClose(controlledMatrix(matrixOf(gate.control.base), gate.control.states), expected);
  }
}

const GATES = [
  ...STANDARD_GATES.values(),
  randomGate(2, 1),
  matrixGate(matrixOf(randomGate(1, 2))),
];

describe.each(GATES)('$name', (gate) => {
  const matrix = matrixOf(gate);

  it('can be controlled', () => {
    const patterns: (0 | 1)[][] = [[1], [0], [1, 0], [0, 1, 1]];
    for (const states of patterns.filter(({ length }) => length + gate.numQubits <= 5)) {
      expectActs(controlled(gate, states), controlledMatrix(matrix, states));
    }
  });

  it('can be inverted', () => {
    expectActs(inverted(gate), adjoint(matrix));
    expectActs(inverted(inverted(gate)), matrix);
    if (gate.numQubits > 2) return;
    expectActs(inverted(controlled(gate, [0, 1])), controlledMatrix(adjoint(matrix), [0, 1]));
  });

  it('has whole powers', () => {
    const cube = multiply(matrix, multiply(matrix, matrix));
    expectActs(powered(gate, 0), identity(matrix.rows));
    expectActs(powered(gate, 3), cube);
    expectActs(powered(gate, -3), adjoint(cube));
  });

  it('has a square root, unless it is too wide for one', () => {
    if (gate.name === 'rcccx') return expect(() => powered(gate, 0.5)).toThrow('at most 3 qubits');
    const root = matrixOf(powered(gate, 0.5));
    expectClose(multiply(root, root), matrix);
  });
});

describe('controlled', () => {
  it('gives standard gates, and the same gate twice', () => {
    const x = standardGate('x');
    expect(controlled(controlled(x, [1]), [1])).toBe(standardGate('ccx'));
    expect(controlled(standardGate('gphase'), [1, 1])).toBe(standardGate('cp'));
    expect(controlled(controlled(x, [1, 1]), [0])).toBe(controlled(x, [0, 1, 1]));
  });

  it('is right where the ladders borrow qubits', () => {
    const rz = standardGate('rz');
    const definition = controlled(rz, ones(7)).definition!();
    expectClose(
      matrixOfCalls(8, definition, anglesFor(rz)),
      controlledMatrix(matrixOf(rz), ones(7)),
    );
    expectActs(
      controlled(standardGate('x'), ones(5)),
      controlledMatrix(matrixOf(standardGate('x')), ones(5)),
    );
  });

  it('grows as the square of the number of controls', () => {
    const length = (n: number): number =>
      elementaryCalls(forwardTo(controlled(standardGate('x'), ones(n)))).length;
    expect(length(40)).toBeLessThan(100 * 40 ** 2);
  });
});

describe('powered', () => {
  it.each([
    ['z', 0.5, 's'],
    ['z', -0.25, 'tdg'],
    ['x', 0.5, 'sx'],
    ['cx', 0.5, 'csx'],
    ['c3x', 0.5, 'c3sx'],
  ])('takes %s to the %d to %s', (name, exponent, expected) => {
    expectActs(powered(standardGate(name), exponent), matrixOf(standardGate(expected)));
  });

  it('takes the principal branch, whatever the angle', () => {
    const p = standardGate('p');
    expectClose(gateMatrix(powered(p, 0.5), [5]), gateMatrix(p, [2.5 - Math.PI]));
    expectClose(gateMatrix(powered(p, 0.5), [-Math.PI]), matrixOf(standardGate('s')));
  });

  it('finds roots of three-qubit gates', () => {
    for (let seed = 0; seed < 10; seed++) {
      const gate = randomGate(3, seed);
      expectClose(matrixOf(powered(powered(gate, 1 / 3), 3)), matrixOf(gate));
    }
  });

  it('unrolls a controlled root once its angles are known', () => {
    const root = powered(standardGate('crx'), 0.25);
    expectClose(
      matrixOfCalls(2, elementaryCalls(call(root, [0, 1], [2]))),
      gateMatrix(standardGate('crx'), [0.5]),
    );
    expect(() => elementaryCalls(forwardTo(root))).toThrow('no definition');
  });

  it('refuses what it cannot form', () => {
    expect(() => powered(randomGate(4, 1), 0.5)).toThrow(RangeError);
    expect(() => powered(standardGate('x'), NaN)).toThrow('finite');
  });
});

it('sizes nested gates without expanding them', () => {
  let gate = customGate('empty', 1, 0, []);
  for (let depth = 0; depth < 40; depth++) {
    gate = customGate('twice', 1, 0, [call(gate, [0]), call(inverted(gate), [0])]);
  }
  expect(controlled(gate, [0, 1]).size).toBe(2 ** 40);
  expect(powered(gate, -4).size).toBe(2 ** 42);
  expect(powered(gate, 0.5).size).toBe(2 ** 40);
  expect(powered(standardGate('rzz'), 1e9).size).toBe(1);
});
