import { BUILT_IN_BACKENDS } from '@shotyard/engines';
import { RandomStream } from '@shotyard/linalg';
import { describe, expect, it } from 'vitest';
import { chainTerms, randomLayers, type Term } from './testing/layered-circuits.ts';
import { open, qasm, refusalOf, runJob } from '../testing/run-job.ts';
import type { LightconeResult } from './schema.ts';

const { abs, sin, cos, exp } = Math;
const all = { backends: BUILT_IN_BACKENDS };
const near = (values: number[]) => values.map((value) => expect.closeTo(value, 9));
const jobOf = (circuit: string, observable: unknown, noise: object, rest: object = {}) => ({
  program: 'lightcone',
  input: { circuit, observable, ...rest },
  noise,
});
const shade = async (...args: Parameters<typeof jobOf>) =>
  (await runJob<LightconeResult>(jobOf(...args))).result;
const valuesOf = async (circuits: string[], observables: unknown, noise?: object) => {
  const input = { pubs: circuits.map((circuit) => ({ circuit, observables })), precision: 0 };
  const { result } = await runJob({ program: 'estimator', input, noise }, all);
  return result.pubs.map(({ evs }) => evs[0]) as number[];
};
const xyz = (rate: number) => [...'XYZ'].map((letter): Term => [letter, [0], rate]);

describe('bounds worked by hand', () => {
  it('are sines of the angles to the state and to the observable', async () => {
    const circuit = qasm(1, 'input float a; ry(a) q; barrier q; ry(0.2) q;');
    const noise = { layers: [{ layers: [0], terms: xyz(0.01) }] };
    const { terms } = await shade(circuit, { Z: 3, I: 5 }, noise, { parameters: { a: 0.5 } });
    expect(terms.map(({ forward }) => forward)).toEqual(near([6 * cos(0.2), 6, 6 * sin(0.2)]));
    expect(terms.map(({ backward }) => backward)).toEqual(near([6 * cos(0.5), 6, 6 * sin(0.5)]));
    expect(terms.map(({ bound }) => bound)).toEqual(near([6 * cos(0.5), 6, 6 * sin(0.2)]));
  });

  it('take the norm of a sum, and only its terms that the error reaches', async () => {
    const noise = { layers: [{ terms: [['Y', [0], 0.01]] }] };
    const { terms } = await shade(qasm(2, 'ry(1) q;'), { IX: 3, IZ: 4, ZI: 100 }, noise);
    expect([terms[0].forward, terms[0].backward]).toEqual(near([10, 14]));
  });

  it('are 0 in a wide Clifford circuit if either end is blind to the error', async () => {
    const circuit = qasm(70, 'h q[69]; cx q[69], q[1]; barrier q; s q[1]; barrier q; h q[1];');
    const terms = [
      ['ZZ', [69, 1], 0.1],
      ['Z', [1], 0.1],
      ['X', [5], 0.1],
    ];
    const noise = { layers: [{ terms }] };
    const result = await shade(circuit, { terms: [['Z', [1], 1]] }, noise);
    expect(result.terms.map(({ bound }) => bound)).toEqual(near([0, 2, 0, 0, 2, 0, 0, 0, 0]));
  });

  it('do not take the smaller of two when errors make way for one another', async () => {
    // The first error commutes with the ideal observable, and the second with the ideal state.
    const circuit = qasm(1, 'ry(3 * pi / 4) q; barrier q; ry(pi / 4) q; barrier q; ry(pi / 4) q;');
    const layers = [
      { layers: [0], terms: [['X', [0], 0.5]] },
      { layers: [1], terms: [['Z', [0], 0.5]] },
    ];
    const { terms, unmitigatedBiasBound } = await shade(circuit, 'Z', { layers });
    const [value] = await valuesOf([circuit], 'Z', { layers });
    const bias = abs(value + Math.SQRT1_2);
    expect([terms[0].forward, terms[1].backward]).toEqual(near([0, 0]));
    expect(bias).toBeGreaterThan(0.14);
    expect(unmitigatedBiasBound).toBeGreaterThan(bias);
  });
});

const WIDTH = 4;
const OBSERVABLES = ['IZII', 'XIIY', { IIZZ: 0.7, IXII: -0.4, YIZI: 0.2, IIII: 1 }];
const EFFORTS = [
  {},
  { maxTerms: 1 },
  { maxTerms: 6, maxNormQubits: 1 },
  { maxTerms: 24, maxNormQubits: 2 },
];

describe.each([0, 1, 2])('on random circuit %d', (seed) => {
  const random = new RandomStream(seed);
  const layers = randomLayers(WIDTH, 3, random);
  const observable = OBSERVABLES[seed];
  const written = (parts: string[]) => qasm(WIDTH, parts.join(' barrier q; '));
  const noise = { layers: [{ terms: chainTerms(WIDTH, () => 0.004 * random.uniform()) }] };

  it('no single error has more than its bounds, at any effort', async () => {
    const results = [];
    for (const effort of EFFORTS)
      results.push(await shade(written(layers), observable, noise, effort));
    const faulty = results[0].terms.map(({ layer, letters, qubits }) => {
      const error = qubits.map((qubit, i) => ` ${letters[i].toLowerCase()} q[${qubit}];`);
      return written(layers.with(layer, layers[layer] + error.join('')));
    });
    const [ideal, ...values] = await valuesOf([written(layers), ...faulty], observable);
    for (const { terms } of results) {
      const slack = terms.map(
        (term, i) => Math.min(term.forward, term.backward, term.bound) - abs(values[i] - ideal),
      );
      expect(Math.min(...slack)).toBeGreaterThan(-1e-12);
      expect(terms.every((term, i) => term.forward > results[0].terms[i].forward - 1e-9)).toBe(
        true,
      );
    }
    expect(results[0].unmitigatedBiasBound).toBeLessThan(results[1].unmitigatedBiasBound);
  });

  it('the terms that are left have no more than the stated bias together', async () => {
    const [ideal] = await valuesOf([written(layers)], observable);
    for (const biasTolerance of [0, 0.02, 10]) {
      const result = await shade(written(layers), observable, noise, { biasTolerance });
      const left = result.terms.map(({ layer, letters, qubits, rate, scale }) => ({
        layers: [layer],
        terms: [[letters, qubits, rate * (1 - scale)]],
      }));
      const [value] = await valuesOf([written(layers)], observable, { layers: left });
      expect(abs(value - ideal)).toBeLessThan(result.biasBound + 1e-12);
      expect(result.biasBound).toBeLessThanOrEqual(biasTolerance);
      expect(result.biasBound).toBeCloseTo(Math.min(biasTolerance, result.unmitigatedBiasBound), 9);
      expect(result.samplingCost).toBeLessThan(result.fullSamplingCost);
    }
  });
});

describe('the choice of terms', () => {
  const circuit = qasm(2, 'ry(0.5) q[0]; barrier q; ry(0.2) q[0];');
  const terms = [...xyz(0.05), ['ZX', [1, 0], 0.05], ['X', [1], 0.3]];
  const noise = { layers: [{ layers: [0], terms }] };

  it('spends a largest sampling cost on the largest bounds first', async () => {
    const result = await shade(circuit, 'IZ', noise, { maxSamplingCost: exp(4 * 0.06) });
    const scales = result.terms.map(({ scale }) => scale);
    expect([scales[1], scales[0] + scales[3], scales[2], scales[4]]).toEqual(near([1, 0.2, 0, 0]));
    expect([result.samplingCost, result.fullSamplingCost]).toEqual(near([exp(0.24), exp(2)]));
  });

  it.each<[object | undefined, [number[], number][]]>([
    [{ letters: 'XZ' }, [[[0, 1], 2 * cos(0.5)]]],
    [{ letters: 'Z' }, [[[0], 2 * sin(0.2)]]],
    [
      { weight: 1 },
      [
        [[0], 2 * (cos(0.5) + 1 + sin(0.2))],
        [[1], 0],
      ],
    ],
  ])('comes with sums by support, for the filter %j', async (filter, sums) => {
    const { supports } = await shade(circuit, 'IZ', noise, { filter });
    expect(supports).toMatchObject(
      sums.map(([qubits, sum]) => ({ layer: 0, qubits, bound: expect.closeTo(sum, 9) })),
    );
  });
});

describe('a job', () => {
  const rule = (channel: object) => ({ gates: [{ on: ['cx'], channel }] });
  const fine = rule({ type: 'pauli-lindblad', rates: { ZX: 0.01 } });
  const pair = (more = '') => qasm(3, `bit c; h q; cx q[2], q[0]; ${more}`);

  it("takes the terms of gate rules, with the gate's first qubit rightmost", async () => {
    const { terms } = await shade(pair('barrier q; cx q[0], q[1];'), 'ZZZ', fine);
    expect(terms).toMatchObject([
      { layer: 0, moment: 0, letters: 'ZX', qubits: [0, 2], rate: expect.closeTo(0.01, 14) },
      { layer: 1, moment: 1, letters: 'XZ', qubits: [0, 1] },
    ]);
  });

  it('has shards for the terms within the plain light cone alone', () => {
    const layers = randomLayers(60, 6, new RandomStream(1)).join(' barrier q; ');
    const noise = { layers: [{ terms: chainTerms(60, () => 0.001) }] };
    const shards = (qubits: number[]) => {
      const observable = { terms: [['Z'.repeat(qubits.length), qubits, 1]] };
      return open(jobOf(qasm(60, layers), observable, noise)).plan().length;
    };
    expect(shards([5, 15, 25, 35, 45, 55])).toBeGreaterThan(4 * shards([59]));
  });

  it.each<[string, string, object]>([
    ['input.observable', 'width', jobOf(pair(), 'ZZ', fine)],
    ['input.circuit', 'a measurement', jobOf(pair('c = measure q[0];'), 'ZZZ', fine)],
    ['input.circuit', 'a reset', jobOf(pair('reset q[0];'), 'ZZZ', fine)],
    ['input.circuit', 'classical control', jobOf(pair('if (c) x q[0];'), 'ZZZ', fine)],
    ['input.maxTerms', '1', jobOf(pair(), 'ZZZ', fine, { maxTerms: 0 })],
    ['input.maxNormQubits', '1', jobOf(pair(), 'ZZZ', fine, { maxNormQubits: 0 })],
    ['input.maxSamplingCost', '1', jobOf(pair(), 'ZZZ', fine, { maxSamplingCost: 0.5 })],
    [
      'input.parameters',
      'one value',
      jobOf(pair('input float a; rx(a) q;'), 'ZZZ', fine, { parameters: { a: [1, 2] } }),
    ],
    [
      'noise.gates[0].channel',
      'not a mixture',
      jobOf(pair(), 'ZZZ', rule({ type: 'amplitude-damping', gamma: 0.1 })),
    ],
    [
      'noise.gates[0].channel',
      'negative',
      jobOf(pair(), 'ZZZ', rule({ type: 'pauli', probabilities: { X: 0.1, Y: 0.1 } })),
    ],
  ])('is refused at %s for "%s"', (path, message, job) => {
    expect(refusalOf(job)).toMatchObject({ path, message: expect.stringContaining(message) });
  });
});
