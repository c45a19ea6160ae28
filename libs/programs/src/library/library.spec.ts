import { createHash } from 'node:crypto';
import {
  countOperations,
  gateMatrix,
  isStandard,
  evaluateAngle,
  standardGate,
  unroll,
  type Circuit,
  type GateCall,
} from '@shotyard/circuit';
import type { LibraryCall } from '@shotyard/contracts';
import { writeQasm3 } from '@shotyard/formats';
import { entry, multiply, trace, type Matrix } from '@shotyard/linalg';
import { describe, expect, it } from 'vitest';
import { parseInlineCircuit } from '../circuit-source.ts';
import { priced } from '../testing/backends.ts';
import { qasm, refusalOf, runJob } from '../testing/run-job.ts';
import { readInlineCircuit } from './read-inline-circuit.ts';
import { LIBRARY } from './registry.ts';

const build = (keys: LibraryCall): Circuit => readInlineCircuit(keys, []).circuit;
const volume = (keys: object): LibraryCall => ({ library: 'quantum-volume', ...keys });
const preparation = (width: number, state: object): LibraryCall => {
  return { library: 'state-preparation', width, state, normalize: true };
};
const sampling = (circuit: unknown): object => ({
  program: 'sampler',
  input: { pubs: [{ circuit }] },
});

/** Of the standard gates that it comes down to, with angles to 10 places. */
function fingerprint(circuit: Circuit): string {
  const values = circuit.parameters.map((_, i) => 0.3 + i);
  const steps = unroll(circuit, isStandard).operations.map((step) => {
    if (step.kind !== 'gate') return step;
    const angles = step.params.map((angle) => evaluateAngle(angle, values).toFixed(10));
    return [step.gate.name, step.qubits, angles];
  });
  const text = JSON.stringify([circuit.numQubits, circuit.registers, circuit.parameters, steps]);
  return createHash('sha256').update(text).digest('hex').slice(0, 16);
}

/** Users have stored and published these keys. Add lines, and never change one. */
const RELEASED: [LibraryCall, string][] = [
  [volume({ width: 2, seed: 0 }), 'a49394a35da2a5a6'],
  [volume({ width: 5, depth: 3, seed: 7, measured: true }), 'ba2118d27dca134f'],
  [volume({ width: 32, seed: 2 ** 53 - 1 }), 'bc0b68219cf580f3'],
  [{ library: 'efficient-su2', width: 4 }, 'bd2041082144fff0'],
  [{ library: 'zz-feature-map', width: 4, measured: true }, '97fb521f2ab8077f'],
  [{ library: 'random-brickwork', width: 5, depth: 3, seed: 7 }, 'd4d9bf8704316905'],
  [preparation(3, [1, [2, -1], 3, -4, [0.5, 5], 6, 7, [1, 8]]), '02834d8b6fd96869'],
  [
    preparation(7, { '0000011': 1, '0010100': [2, 1], '1100000': -3, '0101010': 4, '1000001': 5 }),
    'bb935796c7ffa002',
  ],
  [
    {
      library: 'time-evolution',
      width: 2,
      hamiltonian: { ZY: 1, IX: 0.5 },
      time: 't',
      order: 4,
      steps: 2,
    },
    'b95739e6f17b65c3',
  ],
];

describe('the library', () => {
  it.each(RELEASED)('gives for %j what it always has', (keys, expected) => {
    expect(fingerprint(build(keys))).toBe(expected);
  });

  it.each(LIBRARY)('pins circuit %#, and knows its size beforehand', ({ schema, operations }) => {
    const pinned = RELEASED.filter(([{ library }]) => library === schema.shape.library.value);
    expect(pinned.length).toBeGreaterThan(0);
    for (const keys of [...pinned.map(([keys]) => keys), ...schema.meta()!.examples!]) {
      const parsed = schema.parse(keys);
      expect(operations(parsed, [])).toBeGreaterThanOrEqual(countOperations(build(parsed)));
    }
  });

  it('runs alike by its keys, by its id and as exported text, noise included', async () => {
    const keys = volume({ width: 3, seed: 4, measured: true });
    const noise = { gates: [{ on: ['su4'], channel: { type: 'depolarizing', p: 0.2 } }] };
    const circuits = new Map([['a', keys]]);
    const run = async (circuit: unknown): Promise<string> =>
      (await runJob({ ...sampling(circuit), noise }, { circuits })).json;
    const expected = await run(writeQasm3(build(keys)));
    expect([await run(keys), await run({ id: 'a' })]).toEqual([expected, expected]);
  });

  it('gives keys in any order one form to store', () => {
    const text = (keys: object): string => JSON.stringify(parseInlineCircuit(keys, []));
    expect(text({ seed: 1, measured: false, width: 2, library: 'quantum-volume' })).toBe(
      text(volume({ width: 2, seed: 1 })),
    );
  });

  it.each<[object, string, string]>([
    [{ library: 'quantum_volume', width: 2 }, '.library', 'Did you mean "quantum-volume"?'],
    [volume({ widht: 2, seed: 1 }), '.widht', 'Did you mean "width"?'],
    [volume({ numQubits: 2, seed: 1 }), '.numQubits', 'The keys here are library, width'],
    [volume({ width: 2 }), '.seed', 'This is required.'],
    [volume({ width: 1, seed: 1 }), '.width', 'at least 2'],
    [volume({ width: 2, depth: 1e12, seed: 1 }), '', '10,000,000,000,000 operations'],
    [{ size: 2 }, '.size', 'The keys here are numQubits'],
  ])('refuses %j', (circuit, key, message) => {
    expect(refusalOf(sampling(circuit))).toEqual({
      path: `input.pubs[0].circuit${key}`,
      message: expect.stringContaining(message),
    });
  });

  it('refuses a stored call with a key that this release lacks', () => {
    const circuits = new Map([['a', volume({ width: 2, seed: 1, later: true })]]);
    expect(refusalOf(sampling({ id: 'a' }), { circuits })?.message).toContain('"later"');
  });
});

describe('quantum-volume', () => {
  const LAYERS = 4800;
  const gates = build(volume({ width: 4, depth: LAYERS, seed: 1 })).operations as GateCall[];

  it('draws gates with the moments of the Haar measure, within 4 standard errors', () => {
    const matrices = gates.map(({ gate, params }) => gateMatrix(gate, params as number[]));
    const swap = gateMatrix(standardGate('swap'), []);
    const squared = ([re, im]: readonly number[]): number => re * re + im * im;
    const moments: [(matrix: Matrix) => number, number[]][] = [
      [(matrix) => squared(trace(matrix)), [1, 2, 6, 24]],
      [(matrix) => squared(trace(multiply(swap, matrix))), [1, 2, 6, 24]],
      [(matrix) => squared(trace(multiply(matrix, matrix))), [2, 8]],
      [(matrix) => squared(entry(matrix, 1, 2)), [1 / 4, 1 / 10, 1 / 20, 1 / 35]],
    ];
    for (const [quantity, expected] of moments) {
      const values = matrices.map(quantity);
      const mean = (power: number): number =>
        values.reduce((total, value) => total + value ** power, 0) / values.length;
      expected.forEach((moment, i) => {
        const error = Math.sqrt((mean(2 * i + 2) - mean(i + 1) ** 2) / values.length);
        expect(Math.abs(mean(i + 1) - moment)).toBeLessThan(4 * error);
      });
    }
  });

  it('draws all permutations equally often, by a chi-squared test at 0.1%', () => {
    const counts = new Map<string, number>();
    for (let at = 0; at < gates.length; at += 2) {
      const order = [...gates[at].qubits, ...gates[at + 1].qubits].join();
      counts.set(order, (counts.get(order) ?? 0) + 1);
    }
    const each = LAYERS / 24;
    const chiSquared = [...counts.values()].reduce((sum, n) => sum + (n - each) ** 2 / each, 0);
    expect(counts.size).toBe(24);
    expect(chiSquared).toBeLessThan(49.73);
  });
});

describe('the work of building', () => {
  const stepsOf = (keys: LibraryCall): number => readInlineCircuit(keys, []).steps;
  const oneHot = (width: number): object =>
    Object.fromEntries(
      Array.from({ length: width }, (_, i) => [(2 ** i).toString(2).padStart(width, '0'), 1 + i]),
    );
  const evolution = (keys: object): LibraryCall => {
    return { library: 'time-evolution', width: 8, time: 1, hamiltonian: 'ZIIIIIIX', ...keys };
  };

  it('is counted for a state in either form, and for projectors that leave no gate', () => {
    const vector = Array.from({ length: 256 }, (_, i) => 1 + i);
    const dense = stepsOf(preparation(8, vector));
    expect(dense).toBeGreaterThan(1e5);
    expect(stepsOf(evolution({ initial: vector, normalize: true }))).toBe(dense);
    expect(stepsOf(preparation(15, oneHot(15)))).toBeLessThan(1e4);
    const terms = [1, -1].map((weight) => ['00000000', [0, 1, 2, 3, 4, 5, 6, 7], weight]);
    expect(stepsOf(evolution({ hamiltonian: { terms } }))).toBeGreaterThan(2 * 256);
    expect(stepsOf(evolution({}))).toBe(0);
  });

  it("comes out of the job's steps of unrolling", () => {
    // These barriers are quick to read, and leave under 500,000 steps.
    const circuits = [
      ...[0, 1, 2, 3, 4].map((i) => qasm(1e5, `for int i in [1:399] barrier q; // ${i}`)),
      preparation(3, oneHot(3)),
      preparation(11, oneHot(11)),
    ];
    const pubs = circuits.map((circuit) => ({ circuit, observables: { terms: [['Z', [0], 1]] } }));
    const job = { program: 'estimator', input: { pubs } };
    expect(refusalOf(job, { backends: [priced('any', {})] })).toEqual({
      path: 'input.pubs[6].circuit',
      message: expect.stringContaining('steps of unrolling in all'),
    });
  });
});
