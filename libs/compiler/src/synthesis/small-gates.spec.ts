import { call, forwardTo, gateMatrix, STANDARD_GATES, standardGate } from '@shotyard/circuit';
import { adjoint, entry, multiply, RandomStream, scale, type Matrix } from '@shotyard/linalg';
import { describe, expect, it } from 'vitest';
import { countEntanglers } from './call-lists.ts';
import {
  distanceUpToPhase,
  ENTANGLERS,
  hasOneQubitBasis,
  oneQubitCalls,
  symbolicOneQubitCalls,
  twoQubitCalls,
  twoQubitCost,
  twoQubitSteps,
  weylCoordinates,
} from './index.ts';
import { canonicalGate, disguised, haarUnitary, matrixOf } from './testing/unitaries.ts';

const { PI } = Math;
const random = new RandomStream('small gates');
const named = (name: string, ...params: number[]): Matrix => standardGate(name).matrix!(params);

/** With the most gates for any unitary, and for one up to a diagonal. */
const BASES: [string, number, number][] = [
  ['u', 1, 1],
  ['u3', 1, 1],
  ['u1 u2 u3', 1, 1],
  ['p sx', 5, 4],
  ['rz sx', 5, 4],
  ['rz sx x', 5, 4],
  ['rz ry', 3, 2],
  ['rz rx', 3, 2],
  ['rx ry', 3, 2],
  ['rx ry rz', 3, 2],
  ['r', 2, 1],
  ['rz r', 2, 1],
];

describe.each(BASES)('one qubit in %s', (names, most, mostUpToDiagonal) => {
  const basis = names.split(' ');
  const phases = [0, PI / 2, PI, -PI / 2, 0.7];
  const special = [0, 1e-12, 1e-8, PI / 2, PI / 2 + 1e-8, PI - 1e-8, PI, 1.1].flatMap((theta) =>
    phases.flatMap((phi) => phases.map((lambda) => named('u', theta, phi, lambda))),
  );
  const matrices = [...special, ...Array.from({ length: 20 }, () => haarUnitary(2, random))];

  it('rebuilds a matrix, also up to a diagonal', () => {
    for (const matrix of matrices) {
      const calls = oneQubitCalls(scale(matrix, [0.6, -0.8]), 0, basis);
      const partial = oneQubitCalls(matrix, 0, basis, { upToDiagonal: true });
      const rest = multiply(matrix, adjoint(matrixOf(1, partial)));
      expect(distanceUpToPhase(matrixOf(1, calls).data, matrix.data)).toBeLessThan(1e-11);
      expect(Math.hypot(...entry(rest, 0, 1))).toBeLessThan(1e-11);
      expect(calls.length <= most && partial.length <= mostUpToDiagonal).toBe(true);
      expect([...calls, ...partial].every(({ gate }) => basis.includes(gate.name))).toBe(true);
    }
  });

  it('never lengthens one or two of its own gates', () => {
    const singles = basis.flatMap((name) =>
      [0.4, -0.9, PI].map((angle) =>
        call(name, [0], [angle, 2, 1].slice(0, standardGate(name).numParams)),
      ),
    );
    // A pulse is not added to save a rotation about Z.
    const pairs = singles.flatMap((first) => singles.map((second) => [first, second]));
    const runs = pairs.filter(
      (run) =>
        run
          .map(({ gate }) => gate.name)
          .sort()
          .join() !== 'sx,x',
    );
    for (const run of [[], ...singles.map((one) => [one]), ...runs]) {
      expect(oneQubitCalls(matrixOf(1, run), 0, basis).length).toBeLessThanOrEqual(run.length);
    }
  });

  it('keeps the angles of every standard gate symbolic', () => {
    for (const gate of [...STANDARD_GATES.values()].filter(({ numQubits }) => numQubits === 1)) {
      const calls = symbolicOneQubitCalls(forwardTo(gate), basis);
      const values = [-4.37, 1.21, 2.63].slice(0, gate.numParams);
      const { data } = matrixOf(1, calls, values);
      expect(distanceUpToPhase(data, gateMatrix(gate, values).data)).toBeLessThan(1e-13);
      expect(calls.every((step) => basis.includes(step.gate.name))).toBe(true);
    }
  });
});

it('knows a basis that cannot make every one-qubit gate', () => {
  for (const basis of [['rz', 'x'], ['h', 't'], ['rx', 'sx'], []]) {
    expect(hasOneQubitBasis(basis)).toBe(false);
  }
  expect(hasOneQubitBasis(new Set(['r', 'cz']))).toBe(true);
});

describe('two qubits', () => {
  const Q = PI / 4;
  /** With the fewest CX and the fewest RXX. */
  const POINTS: [number[], number, number][] = [
    [[0, 0, 0], 0, 0],
    [[Q, 0, 0], 1, 1],
    [[0.3, 0, 0], 2, 1],
    [[Q, Q, 0], 2, 2],
    [[Q / 2, Q / 2, 0], 2, 2],
    [[Q, Q / 2, 0], 2, 2],
    [[0.5, 0.2, 0], 2, 2],
    [[Q, Q, Q], 3, 3],
    [[Q, Q, 0.2], 3, 3],
    [[Q, 0.2, 0.2], 3, 3],
    [[Q / 2, Q / 2, Q / 2], 3, 3],
    [[0.3, 0.3, -0.3], 3, 3],
    [[0.6, 0.3, -0.1], 3, 3],
  ];
  const U = ['u'];
  const errorOf = (matrix: Matrix, entangler: (typeof ENTANGLERS)[number]): number =>
    distanceUpToPhase(matrixOf(2, twoQubitCalls(matrix, [0, 1], entangler, U)).data, matrix.data);

  it.each(POINTS)('finds the point %j and the fewest entanglers', (point, fixed, continuous) => {
    const plain = canonicalGate(point);
    for (const matrix of [plain, disguised(plain, random), disguised(plain, random)]) {
      weylCoordinates(matrix).forEach((value, k) => expect(value).toBeCloseTo(point[k], 13));
      for (const entangler of ENTANGLERS) {
        const fewest = entangler.startsWith('r') ? continuous : fixed;
        expect(twoQubitCost(matrix, entangler)).toBe(fewest);
        expect(countEntanglers(twoQubitCalls(matrix, [0, 1], entangler, U))).toBe(fewest);
        expect(errorOf(matrix, entangler)).toBeLessThan(1e-13);
      }
    }
  });

  it('stays exact at every distance from those points', () => {
    for (const [point] of POINTS) {
      for (let digits = 2; digits <= 15; digits++) {
        const near = point.map((value) => value + (random.integer(3) - 1) * 0.9 * 10 ** -digits);
        const matrix = disguised(canonicalGate(near), random);
        const bound = digits >= 9 ? 3 * 10 ** -digits + 1e-13 : 1e-10;
        expect(errorOf(matrix, ENTANGLERS[digits % 5])).toBeLessThan(bound);
      }
    }
  });

  it('rebuilds random and standard gates, with angles that a device takes', () => {
    const standard = [...STANDARD_GATES.values()].filter(({ numQubits }) => numQubits === 2);
    const matrices = standard.map((gate) => gateMatrix(gate, [0.37, -1.21, 2.63, 4.1]));
    for (const matrix of [...matrices, ...matrices.map(() => haarUnitary(4, random))]) {
      for (const entangler of ENTANGLERS) expect(errorOf(matrix, entangler)).toBeLessThan(1e-13);
      const angles = twoQubitSteps(matrix, 'rxx').params.flat();
      expect(angles.every((angle) => angle > 0 && angle <= PI / 2)).toBe(true);
    }
  });

  it('takes a rounded matrix for the nearest unitary, and refuses any other', () => {
    const exact = haarUnitary(4, random);
    const rounded = { ...exact, data: exact.data.map((value) => Number(value.toFixed(8))) };
    expect(errorOf(rounded, 'cz')).toBeLessThan(2e-8);
    expect(() => twoQubitSteps(scale(exact, 1.1), 'cz')).toThrow('Only a unitary');
    expect(() => twoQubitCost(scale(exact, NaN), 'cz')).toThrow('Only a unitary');
  });
});
