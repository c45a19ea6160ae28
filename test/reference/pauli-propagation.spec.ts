import { readFileSync } from 'node:fs';
import { packagePath } from '@shotyard/contracts';
import { readCircuit } from '@shotyard/formats';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { parse } from 'yaml';
import type { Api } from '../support/api.ts';
import { estimator } from '../support/jobs.ts';
import { Yard } from '../support/shotyard.ts';
import { sharedData } from './sources.ts';

function readColumns(...path: string[]): Record<string, number[]> {
  const text = readFileSync(sharedData('kicked_ising', ...path), 'utf8');
  const [names, ...rows] = text
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(','));
  return Object.fromEntries(names.map((name, i) => [name, rows.map((row) => Number(row[i]))]));
}

const exact = readColumns('begusic', 'exact.csv');
const example = parse(readFileSync(packagePath('examples/kicked-ising.yaml'), 'utf8'));
const FIVE_STEPS: string = example.input.pubs[0].circuit;

function pauli(qubitsOf: Record<string, number[]>): object {
  const letters = Object.entries(qubitsOf).map(([letter, qubits]) => letter.repeat(qubits.length));
  return { terms: [[letters.join(''), Object.values(qubitsOf).flat(), 1]] };
}

const yard = new Yard();
let api: Api;
beforeAll(async () => {
  [api] = await yard.listen('serve');
});
afterAll(() => yard.close());

async function sweep(circuit: string, observables: object, backendOptions: object) {
  const pub = { circuit, observables, parameters: { theta: exact.theta_h } };
  const { pubs } = await api.run(estimator(pub, { backend: 'pauli-propagation', backendOptions }));
  expect(pubs[0].shape).toEqual([17]);
  return pubs[0];
}

it("builds the experiment's lattice in the example", () => {
  const { a, b } = readColumns('edges.csv');
  const edges = readCircuit(FIVE_STEPS, []).operations.flatMap((operation) =>
    operation.kind === 'gate' && operation.gate.name === 'rzz' ? operation.qubits.join() : [],
  );
  const expected = a.flatMap((first, i) => new Array(5).fill(`${first},${b[i]}`));
  expect(edges.sort()).toEqual(expected.sort());
});

const X_17 = [37, 41, 52, 56, 57, 58, 62, 79];
const OTHERS_17 = [38, 40, 42, 63, 72, 80, 90, 91];

it.each([
  ['4a', {}, '', { terms: Array.from({ length: 127 }, (_, qubit) => ['Z', [qubit], 1 / 127]) }],
  [
    '4b',
    { minCoefficient: 1e-4 },
    '',
    pauli({ X: [13, 29, 31], Y: [9, 30], Z: [8, 12, 17, 28, 32] }),
  ],
  ['4c', { minCoefficient: 2e-4 }, '', pauli({ X: X_17, Y: [75], Z: OTHERS_17 })],
  ['4d', { minCoefficient: 2e-4 }, 'rx(theta) q;', pauli({ X: X_17, Y: OTHERS_17, Z: [75] })],
])(
  'gives the curve %s within 1e-3, with %o',
  { timeout: 300_000 },
  async (name, options, lastLayer, observable) => {
    const { evs, discardedNorm } = await sweep(FIVE_STEPS + lastLayer, observable, options);
    exact[name].forEach((value, i) => {
      const error = Math.abs(evs[i] - value);
      expect(error, `angle ${i}`).toBeLessThan(1e-3);
      expect(error, `angle ${i}`).toBeLessThan(discardedNorm[i] + 1e-9);
    });
  },
);

// These values are far from converged, and other cutoffs agree less well: see the backend's page.
it.each([{ minCoefficient: 5e-3 }, { minCoefficient: 1e-4, maxWeight: 7 }])(
  'gives Z62 after 20 steps within 0.04 of the tensor networks, with %o',
  async (options) => {
    const circuit = FIVE_STEPS.replace('steps = 5;', 'steps = 20;');
    const { evs } = await sweep(circuit, pauli({ Z: [62] }), options);
    readColumns('begusic', 'mix.csv')['5b'].forEach((value, i) => {
      expect(Math.abs(evs[i] - value), `angle ${i}`).toBeLessThan(0.04);
    });
  },
);
