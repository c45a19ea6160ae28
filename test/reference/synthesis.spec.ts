import {
  call,
  controlled,
  forwardTo,
  gateMatrix,
  matrixGate,
  STANDARD_GATES,
  standardGate,
} from '@shotyard/circuit';
import { RandomStream, rowOf, upTo, type Matrix } from '@shotyard/linalg';
import { beforeAll, expect, it } from 'vitest';
import {
  expandWide,
  GateSetPrices,
  oneQubitCalls,
  prepareState,
  twoQubitCost,
  weylCoordinates,
} from '../../libs/compiler/src/synthesis/index.ts';
import { cxCount, haarUnitary } from '../../libs/compiler/src/synthesis/testing/unitaries.ts';
import { runPython } from './sources.ts';

const random = new RandomStream('synthesis');
const ofWidth = (width: number, count: number): Matrix[] => [
  ...[...STANDARD_GATES.values()]
    .filter(({ numQubits }) => numQubits === width)
    .map((gate) => gateMatrix(gate, [0.37, -1.21, 2.63, 4.1])),
  ...upTo(count).map(() => haarUnitary(2 ** width, random)),
];

/** By Qiskit's names. */
const BASES = {
  U: ['u'],
  U321: ['u1', 'u2', 'u3'],
  PSX: ['p', 'sx'],
  ZSX: ['rz', 'sx'],
  ZSXX: ['rz', 'sx', 'x'],
  ZYZ: ['rz', 'ry'],
  ZXZ: ['rz', 'rx'],
  XYX: ['rx', 'ry'],
  RR: ['r'],
};
const rzzGates = [
  { angle: Math.PI / 2, cost: 1.1 },
  { angle: Math.PI / 4, cost: 0.62 },
  { angle: Math.PI / 6, cost: 0.43 },
];
const singles = ofWidth(1, 5);
const pairs = ofWidth(2, 60);
const unitaries = [8, 16, 32].map((size) => haarUnitary(size, random));
const states = unitaries.map((matrix) => rowOf(matrix, 0));
const controlledGates = ['x', 'p', 'ry'].flatMap((name) =>
  [2, 3, 4, 5, 6, 8, 10, 15, 30].map((count) => [name, count] as const),
);

let qiskit: {
  singles: Record<string, number[]>;
  pairs: { coordinates: number[]; cx: number; rxx: number }[];
  costs: number[];
  unitaries: number[];
  controlled: number[];
  states: number[];
};

beforeAll(async () => {
  const plain = (matrices: Matrix[]): number[][] => matrices.map(({ data }) => [...data]);
  qiskit = await runPython('synthesis_counts.py', {
    bases: Object.keys(BASES),
    singles: plain(singles),
    pairs: plain(pairs),
    unitaries: plain(unitaries),
    states: plain(states),
    controlled: controlledGates,
    rzzGates,
  });
});

it.each(Object.entries(BASES))('needs no more gates than Qiskit in %s', (name, basis) => {
  singles.forEach((matrix, k) => {
    expect(oneQubitCalls(matrix, 0, basis).length).toBeLessThanOrEqual(qiskit.singles[name][k]);
  });
});

it("has Qiskit's Weyl coordinates and counts of entanglers", () => {
  pairs.forEach((matrix, k) => {
    const { coordinates, cx, rxx } = qiskit.pairs[k];
    weylCoordinates(matrix).forEach((value, i) => expect(value).toBeCloseTo(coordinates[i], 11));
    expect([twoQubitCost(matrix, 'cx'), twoQubitCost(matrix, 'rxx')]).toEqual([cx, rxx]);
  });
});

it("prices fractional gates as Qiskit's polytopes for XX circuits do", () => {
  const prices = new GateSetPrices(
    rzzGates.map(({ angle, cost }) => ({ gate: 'rzz', params: [angle], cost })),
  );
  pairs.forEach((matrix, k) => expect(prices.costOf(matrix)).toBeCloseTo(qiskit.costs[k], 12));
});

it('needs no more CX than Qiskit for unitaries and states', () => {
  unitaries.forEach((matrix, k) => {
    const calls = expandWide(forwardTo(matrixGate(matrix)));
    expect(cxCount(calls)).toBeLessThanOrEqual(qiskit.unitaries[k]);
    expect(cxCount(prepareState(states[k].data))).toBeLessThanOrEqual(qiskit.states[k]);
  });
});

it('needs no more CX than Qiskit for gates under controls', () => {
  controlledGates.forEach(([name, count], k) => {
    const gate = controlled(standardGate(name), new Array<1>(count).fill(1));
    const calls = expandWide(call(gate, upTo(count + 1), name === 'x' ? [] : [0.7]));
    expect(cxCount(calls), `${count} on ${name}`).toBeLessThanOrEqual(qiskit.controlled[k]);
  });
});
