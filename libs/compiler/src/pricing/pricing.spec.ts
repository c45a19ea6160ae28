import { call, standardGate } from '@shotyard/circuit';
import { identity, multiply, RandomStream, upTo, type Matrix } from '@shotyard/linalg';
import { expect, it } from 'vitest';
import { twoQubitCost } from '../synthesis/two-qubit.ts';
import { canonicalGate, disguised, haarUnitary, matrixOf } from '../synthesis/testing/unitaries.ts';
import { weylCoordinates } from '../synthesis/weyl-coordinates.ts';
import { alcovePoint } from './alcove.ts';
import { costDepth, GateSetPrices } from './gate-set-prices.ts';
import { gateSetSchema, type GateSet } from './gate-set.ts';
import { extended, holds, mirrored, ONLY_LOCAL } from './monodromy-polytope.ts';

const { PI } = Math;
const random = new RandomStream('pricing');
const named = (name: string): Matrix => standardGate(name).matrix!([]);
const pricesOf = (...gates: GateSet): GateSetPrices =>
  new GateSetPrices(gateSetSchema.parse(gates), ['gateSet']);
const asJson = ({ data }: Matrix): GateSet[number] => ({
  gate: 'unitary',
  matrix: upTo(4).map((row) =>
    upTo(4).map((col): [number, number] => [data[8 * row + 2 * col], data[8 * row + 2 * col + 1]]),
  ),
});
const ROOT_ISWAP = { gate: 'xx_plus_yy', params: ['pi/2', 0] };

it('gives the published Haar scores', () => {
  expect(pricesOf({ gate: 'cx' }).haarScore).toBe(3);
  expect(pricesOf({ gate: 'iswap', cost: 2 }).haarScore).toBe(6);
  expect(pricesOf({ gate: 'csx' }).haarScore).toBeCloseTo(3.5403, 4);
  expect(pricesOf(ROOT_ISWAP).haarScore).toBeCloseTo(2.2099, 4);
  // Two uses reach 7/8 - 4/(15 pi) of all gates (Huang and others), and two B gates reach all.
  expect(pricesOf(ROOT_ISWAP).haarScore).toBeCloseTo(3 - 7 / 8 + 4 / (15 * PI), 8);
  expect(pricesOf(asJson(canonicalGate([PI / 4, PI / 8, 0]))).haarScore).toBe(2);
});

it('prices blocks, and the dearest chain of them', () => {
  const prices = pricesOf(ROOT_ISWAP);
  const first = matrixOf(2, [call('swap', [0, 1]), call('cx', [0, 1])]);
  const costs = [first, named('cx'), named('swap')].map((matrix) => prices.costOf(matrix));
  expect(costs).toEqual([2, 2, 3]);
  const chain = costs.map((cost, k) => ({ cost, qubits: k === 1 ? [1, 2] : [0, 1] }));
  expect(costDepth(chain)).toBe(7);
  expect(costDepth([...chain, { cost: 4, qubits: [2, 3] }, { cost: 5, qubits: [4, 5] }])).toBe(8);
  expect([prices.costOf(identity(4)), prices.highestCost]).toEqual([0, 3]);
});

it('agrees with the count of CX on points, edges and faces of the chamber', () => {
  const prices = pricesOf({ gate: 'ecr' });
  const steps = [0, 1e-6, 0.3, PI / 4 - 1e-6, PI / 4];
  for (const point of steps.flatMap((a) => steps.flatMap((b) => steps.map((c) => [a, b, -c])))) {
    const matrix = disguised(canonicalGate(point), random);
    expect(prices.costOf(matrix)).toBe(twoQubitCost(matrix, 'cx'));
  }
});

it('holds every product of its gates', () => {
  for (let trial = 0; trial < 300; trial++) {
    const draw = (): Matrix => canonicalGate(upTo(3).map(() => (PI / 4) * random.uniform() ** 2));
    const gates = upTo(2 + (trial % 3)).map(draw);
    const points = gates.map((gate) => alcovePoint(weylCoordinates(gate)));
    const polytope = points.reduce(extended, ONLY_LOCAL);
    // Without one-qubit gates in between, the product lies on the boundary.
    const factors = trial % 2 === 0 ? gates : gates.map((gate) => disguised(gate, random));
    const point = alcovePoint(weylCoordinates(factors.reduce(multiply)));
    expect([polytope, mirrored(polytope)].some((one) => holds(one, point, 1e-12))).toBe(true);
  }
});

it('has the mean that random gates have, within four standard errors', () => {
  const prices = pricesOf(
    { gate: 'cx', cost: 1.1 },
    { gate: 'rzz', params: ['pi/6'], cost: 0.43 },
    { ...asJson(canonicalGate([0.4, 0.25, -0.1])), cost: 0.9 },
    { gate: 'swap', cost: 0 },
  );
  const costs = upTo(3000).map(() => prices.costOf(haarUnitary(4, random)));
  const mean = costs.reduce((sum, cost) => sum + cost) / costs.length;
  const error = Math.hypot(...costs.map((cost) => cost - mean)) / costs.length;
  expect(error).toBeGreaterThan(0);
  expect(Math.abs(prices.haarScore - mean)).toBeLessThan(4 * error);
});

it.each<[GateSet, string]>([
  [[{ gate: 'swap' }, { gate: 'rzz', params: ['pi'] }], 'gateSet: These gates are not universal'],
  [[{ gate: 'rzz', params: [1e-5] }], 'gateSet: Too many products'],
  [[{ gate: 'cx' }, { gate: 'h' }], 'gateSet[1].gate: "h" is no gate on 2 qubits'],
  [[{ gate: 'rzz' }], 'gateSet[0].params: "rzz" takes 1 parameter'],
  [[{ gate: 'rzz', params: ['t'] }], 'gateSet[0].params[0]'],
  [[{ gate: 'unitary', matrix: [[1]] }], 'gateSet[0].matrix: A matrix on 2 qubits has 4 rows'],
])('refuses %j', (gates, message) => {
  expect(() => pricesOf(...gates)).toThrow(message);
});
