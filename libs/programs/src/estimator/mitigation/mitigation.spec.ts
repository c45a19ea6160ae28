import { call, STANDARD_GATES, parameter } from '@shotyard/circuit';
import { BUILT_IN_BACKENDS } from '@shotyard/engines';
import { describe, expect, it } from 'vitest';
import { priced, sampleOnly } from '../../testing/backends.ts';
import { open, qasm, readArray, refusalOf, runJob } from '../../testing/run-job.ts';
import type { EstimatorResult } from '../schema.ts';
import { extrapolate, type Series } from './extrapolation.ts';
import { twirlsOf } from './gate-paulis.ts';

const { sin, cos, sqrt, exp } = Math;
const setting = {
  backends: [
    ...BUILT_IN_BACKENDS,
    sampleOnly({ gates: ['h', 'x', 'rz', 'sx', 'cx'] }),
    priced('slow', { seconds: 1, splitShots: true }, { byNameOnly: true }),
  ],
};
const ALL = { readout: {}, twirling: {}, zne: {} };

function jobOf(pub: object, input: object, rest: object = {}): object {
  return { program: 'estimator', input: { pubs: [pub], ...input }, ...rest };
}

async function run(job: object): Promise<EstimatorResult['pubs'][number]> {
  return (await runJob<EstimatorResult>(job, setting)).result.pubs[0];
}

function expectNear(values: number[], stds: number[], exact: number[]): void {
  expect(values).toHaveLength(exact.length);
  exact.forEach((one, i) => expect(Math.abs(values[i] - one)).toBeLessThan(4 * stds[i] + 1e-12));
}

const depolarizing = (on: string, p: number): object => ({
  on: [on],
  channel: { type: 'depolarizing', p },
});

/** exp(-i angle ZZ / 2), as a channel. */
function overRotation(on: string, angle: number): object {
  const data = [1, -1, -1, 1].map((sign, row) =>
    [0, 1, 2, 3].map((col) => (row === col ? [cos(angle / 2), -sign * sin(angle / 2)] : 0)),
  );
  return { on: [on], channel: { type: 'kraus', data: [data] } };
}

/** cos(0.35)|00> + sin(0.35)|11>, then RY(0.4) on qubit 1. */
const pair = qasm(2, 'ry(0.7) q[0]; cx q[0], q[1]; ry(0.4) q[1];');
const PAIR = { IZ: cos(0.7), ZI: cos(0.7) * cos(0.4), XX: sin(0.7) * cos(0.4), YY: -sin(0.7) };

describe('with no noise', () => {
  const gates = [...STANDARD_GATES.values()].filter(({ numQubits }) => numQubits === 2);
  const operations = gates.flatMap(({ name, numParams }, i) => [
    { gate: 'u', qubits: [i % 3], params: [0.3 + i, 1.1 * i, 0.5] },
    { gate: name, qubits: [i % 3, (i + 1) % 3], params: [0.7, 1.9, 0.2, 2.6].slice(0, numParams) },
  ]);
  const own = `input float a; gate own(t) x, y { cx x, y; rz(t) y; cx x, y; h x; }
    ry(0.5) q[0]; rx(1) q[1]; ry(2) q[2]; own(a) q[2], q[0]; cp(a) q[0], q[1]; cp(pi) q[2], q[1];
    inv @ own(0.3) q[1], q[2]; ccx q[1], q[2], q[0]; crx(2 * a) q[1], q[0];`;
  const observables = [['IIZ'], ['XYI'], [{ III: 2, ZIX: 0.5, YZZ: -1 }], [{ III: 3 }]];
  const standard = { circuit: { numQubits: 3, operations }, observables };
  const custom = { circuit: qasm(3, own), observables, parameters: { a: [0.6, Math.PI / 2] } };
  const midway = qasm(
    3,
    'bit c; ry(1) q[0]; cx q[0], q[1]; c = measure q[1]; reset q[1]; cx q[0], q[2];',
  );
  const partly = { noiseFactors: [1, 1.6, 3], extrapolators: ['polynomial-2'] };

  it.each<[string, object, object]>([
    ['every two-qubit gate, twirled and folded', standard, ALL],
    ['every two-qubit gate, partly folded', standard, { zne: partly }],
    ['parameters, wide gates and custom ones', custom, ALL],
    ['measurements alone', custom, { twirling: { gates: false, measurements: true } }],
    ['a measurement and a reset midway', { circuit: midway, observables }, ALL],
  ])('leaves values as they are: %s', async (_, pub, mitigation) => {
    const exact = await run(jobOf(pub, {}));
    const { shape, evs, stds } = await run(jobOf(pub, { mitigation, shots: 4000 }));
    expect(shape).toEqual(exact.shape);
    expectNear(evs, stds, exact.evs);
    expect(stds.at(-1)).toBe(0);
  });

  it.each(['stabilizer', 'mps', 'device', 'slow'])(
    'runs on %s, within the precision',
    async (backend) => {
      const pub = {
        circuit: qasm(3, 'x q[2]; h q[0]; cx q[0], q[1];'),
        observables: ['ZXX', 'IIZ'],
      };
      const zne = { extrapolators: ['linear'] };
      const input = { mitigation: { ...ALL, zne }, precision: 0.05 };
      const { evs, stds } = await run(jobOf(pub, input, { backend }));
      expectNear(evs, stds, [-1, 0]);
      // The scatter of 32 twirls is itself uncertain, by 13%.
      expect(stds[1] / 0.05).toBeGreaterThan(0.9);
      expect(stds[1] / 0.05).toBeLessThan(1.4);
    },
  );
});

describe('twirling', () => {
  it('takes all the Paulis that a gate allows', () => {
    const calls = [
      call('ecr', [0, 1]),
      call('rxx', [0, 1], [Math.PI / 2]),
      call('rzz', [0, 1], [parameter(0)]),
      call('cp', [0, 1], [0.3]),
    ];
    expect(calls.map((one) => twirlsOf(one).length)).toEqual([16, 16, 8, 4]);
  });

  it('turns a rotation about ZZ into a ZZ error of chance sin(angle / 2)^2', async () => {
    const circuit = qasm(2, 'ry(0.7) q[0]; ry(1.1) q[1]; cx q[0], q[1];');
    const probed = { circuit, observables: ['IZ', 'XX', 'YY', 'YX', 'IX', 'IY', 'XZ', 'YZ'] };
    const noise = { gates: [overRotation('cx', 0.9)] };
    const channel = { type: 'pauli', probabilities: { ZZ: sin(0.45) ** 2 } };
    const pauli = await run(jobOf(probed, {}, { noise: { gates: [{ on: ['cx'], channel }] } }));
    const coherent = await run(jobOf(probed, {}, { noise }));
    const input = { mitigation: { twirling: { shotsPerRandomization: 4 } }, shots: 8000 };
    const { evs, stds } = await run(jobOf(probed, input, { noise }));
    expect(pauli.evs[4]).toBeCloseTo(sin(0.7) * sin(1.1) * cos(0.9), 12);
    expectNear(evs, stds, pauli.evs);
    expect(Math.abs(coherent.evs[7] - pauli.evs[7])).toBeGreaterThan(20 * stds[7]);
  });
});

describe('readout correction', () => {
  const readout = [
    { qubits: [0], flip0: 0.02, flip1: 0.12 },
    { qubits: [1], flip0: 0.07, flip1: 0.01 },
  ];

  it('undoes lopsided errors', async () => {
    const pub = { circuit: pair, observables: Object.keys(PAIR) };
    const input = { mitigation: { readout: {} }, precision: 0.005 };
    const { evs, stds } = await run(jobOf(pub, input, { noise: { readout } }));
    expectNear(evs, stds, Object.values(PAIR));
    expect(Math.max(...stds)).toBeLessThan(0.01);
  });

  it('fails the job where readout keeps nothing', async () => {
    const noise = { readout: [{ qubits: [1], flip0: 0.5, flip1: 0.5 }] };
    const job = jobOf(
      { circuit: pair, observables: 'ZI' },
      { mitigation: { readout: {} } },
      { noise },
    );
    await expect(run(job)).rejects.toMatchObject({
      code: 'readout-calibration',
      message: expect.stringContaining('qubits [1]'),
    });
  });
});

describe('folding', () => {
  it('brings the noise of each run, and gives the values at each factor', async () => {
    const pub = { circuit: pair, observables: [{ II: 2, IZ: 1 }, 'YY'] };
    const input = { mitigation: { zne: {} }, precision: 0.004 };
    const job = jobOf(pub, input, { noise: { gates: [depolarizing('cx', 0.1)] } });
    const { result, npz } = await runJob<EstimatorResult>(job, setting);
    const [{ evs, stds, evsAtFactors, stdsAtFactors, ...rest }] = result.pubs;
    const kept = [1, 3, 5].map((factor) => 0.9 ** factor);
    const due = [...kept.map((one) => 2 + one * PAIR.IZ), ...kept.map((one) => one * PAIR.YY)];
    expectNear(evsAtFactors!, stdsAtFactors!, due);
    expectNear(evs, stds, [2 + PAIR.IZ, PAIR.YY]);
    expect(rest.noiseFactors).toEqual([1, 3, 5, 1, 3, 5]);
    expect(rest.extrapolators).toEqual(['exponential', 'exponential']);
    expect(readArray(npz, 'pub0_evsAtFactors').shape).toEqual([2, 3]);
  });

  it('gives the curves at any factor, and the errors without the scatter of twirls', async () => {
    const pub = { circuit: pair, observables: [{ II: 2, IZ: 1 }, 'IY'] };
    const zne = { extrapolators: ['exponential', 'linear', 'none'], curvesAt: [0, 4] };
    const noise = { gates: [depolarizing('cx', 0.1)], readout: [] };
    const found = await run(jobOf(pub, { mitigation: { zne }, shots: 50_000 }, { noise }));
    const [evs, stds] = [found.evsOnCurves as number[], found.stdsOnCurves as number[]];
    const [first, third, fifth] = found.evsAtFactors!;
    const line = (at: number): number =>
      (first + third + fifth) / 3 + ((at - 3) * (fifth - first)) / 4;
    expect([evs[0], stds[0]]).toEqual([found.evs[0], found.stds[0]]);
    expectNear([evs[1]], [stds[1]], [2 + 0.9 ** 4 * PAIR.IZ]);
    expect(evs.slice(2, 6)).toEqual(
      [line(0), line(4), first, first].map((one) => expect.closeTo(one, 12)),
    );
    expect(evs.slice(6, 8)).toEqual([null, null]);

    // Half of the twirls turn the other way, which scatters far more than these shots do.
    const turned = { circuit: qasm(2, 'h q[1]; cx q[0], q[1];'), observables: 'YI' };
    const input = { mitigation: { twirling: {} }, shots: 6400 };
    const twirled = await run(jobOf(turned, input, { noise: { gates: [overRotation('cx', 1)] } }));
    expect(twirled.shotStds![0]).toBeCloseTo(1 / 80, 3);
    expect(twirled.stds[0]).toBeGreaterThan(2 / 80);
  });

  it('gives every gate the same share of a partial fold', async () => {
    const circuit = qasm(6, 'cx q[0], q[1]; cx q[2], q[3]; cx q[4], q[5];');
    const pub = { circuit, observables: ['IIIIIZ', 'IIIZII', 'IZIIII'] };
    const input = { mitigation: { zne: { noiseFactors: [1, 1.5] } }, shots: 200_000 };
    const found = await run(jobOf(pub, input, { noise: { gates: [depolarizing('cx', 0.1)] } }));
    expect(found.noiseFactors!.slice(0, 2)).toEqual([1, 5 / 3]);
    const due = [0.9, (2 * 0.9 + 0.9 ** 3) / 3];
    expectNear(found.evsAtFactors!, found.stdsAtFactors!, [...due, ...due, ...due]);
    expect(Math.max(...found.stdsAtFactors!)).toBeLessThan(0.007);
  });

  it('says so where there is nothing to fold', async () => {
    const job = jobOf(
      { circuit: qasm(1, 'ry(1) q;'), observables: 'Z' },
      { mitigation: { zne: {} } },
    );
    expect(open(job).warnings).toContainEqual(expect.stringContaining('too few gates'));
    expect(await run(job)).toMatchObject({ noiseFactors: [1, 1, 1], extrapolators: ['none'] });
  });
});

describe('extrapolation', () => {
  const factors = [1, 2, 3, 5];
  const seriesOf = (valueAt: (factor: number) => number, std = 1e-3): Series => ({
    factors,
    values: factors.map(valueAt),
    variances: factors.map(() => std ** 2),
    shared: factors.map(() => [0, 0, 0, 0]),
  });

  it.each([
    ['linear', (x: number) => 0.1 * x - 0.3],
    ['polynomial-3', (x: number) => 0.1 * x - 0.3 + 0.02 * x ** 2 - 0.005 * x ** 3],
    ['exponential', (x: number) => -0.3 * exp(-0.2 * x)],
  ] as const)('is exact for a %s curve', (name, curve) => {
    const close = { value: expect.closeTo(-0.3, 12), misfit: expect.closeTo(0, 9) };
    expect(extrapolate(seriesOf(curve), [name])).toMatchObject({ extrapolator: name, ...close });
  });

  it('carries errors through an exponential that fits badly, and shows the misfit', () => {
    const curve = (x: number): number => 0.6 - 0.02 * x ** 2;
    const fit = extrapolate(seriesOf(curve), ['exponential']);
    const slopes = factors.map((moved) => {
      const series = seriesOf((x) => curve(x) + (x === moved ? 1e-7 : 0));
      return (extrapolate(series, ['exponential']).value - fit.value) / 1e-7;
    });
    expect(fit.std / Math.hypot(...slopes)).toBeCloseTo(1e-3, 8);
    expect(fit.misfit).toBeGreaterThan(10);
  });

  it.each<[string, Series, string]>([
    ['changes sign', seriesOf((x) => 0.3 - 0.1 * x), 'linear'],
    ['is lost in its errors', seriesOf((x) => 0.3 * exp(-x), 0.01), 'linear'],
    ['leads beyond the observable', seriesOf((x) => 1.5 * exp(-0.7 * x)), 'linear'],
    ['does so as a line too', seriesOf((x) => 1.2 - 0.2 * x), 'none'],
  ])('falls back where a series %s', (_, series, name) => {
    expect(extrapolate(series, ['exponential', 'linear']).extrapolator).toBe(name);
  });
});

// Each bound is 3.3 standard deviations of its statistic over 400 normal errors (p = 0.001).
describe('the standard error', () => {
  const REPEATS = 400;
  const readout = [{ flip0: 0.04, flip1: 0.1 }];
  const near = qasm(2, 'ry(0.3) q[0]; cx q[0], q[1];');
  const few = { randomizations: 24 };

  it.each<[string, string, object, number, object, object]>([
    [
      'a small calibration that terms and factors share',
      near,
      { IZ: 1, ZI: 1, ZZ: 1, YY: -1 },
      2 * cos(0.3) + 1 + sin(0.3),
      {
        readout: { shots: 480, ...few },
        twirling: { gates: false, ...few },
        zne: { noiseFactors: [1, 3] },
      },
      { gates: [depolarizing('cx', 0.1)], readout },
    ],
    [
      'twirls that scatter more than shots, in two bases at once',
      qasm(2, 'h q; cx q[0], q[1];'),
      { YZ: 1, ZY: 1, IX: 0.3 },
      0.3 * cos(0.6),
      { twirling: few },
      { gates: [overRotation('cx', 0.6)] },
    ],
  ])('is calibrated for %s', async (_, circuit, observables, exact, mitigation, noise) => {
    // Points of one PUB are quicker, but would share a calibration.
    const pubs =
      'readout' in mitigation
        ? new Array(REPEATS).fill({ circuit, observables })
        : [{ circuit, observables, parameters: new Array(REPEATS).fill([]) }];
    const input = { pubs, mitigation, shots: 1200 };
    const job = { program: 'estimator', backend: 'density-matrix', input, noise };
    const { result } = await runJob<EstimatorResult>(job, setting);
    const errors = result.pubs.flatMap(({ evs }) => evs).map((ev) => ev - exact);
    const stds = result.pubs.flatMap((pub) => pub.stds);
    const mean = (values: number[]): number => values.reduce((a, b) => a + b) / REPEATS;
    const rms = (values: number[]): number => sqrt(mean(values.map((value) => value ** 2)));
    const coverage = mean(errors.map((error, i) => Number(Math.abs(error) <= 2 * stds[i])));
    expect(Math.abs(mean(errors)) / (rms(stds) / sqrt(REPEATS))).toBeLessThan(3.3);
    expect(Math.abs(rms(errors) / rms(stds) - 1)).toBeLessThan(0.117);
    expect(Math.abs(coverage - 0.9545)).toBeLessThan(0.035);
  });
});

describe('the input', () => {
  const pub = { circuit: pair, observables: 'IZ' };

  it.each([{}, { mitigation: { type: 'pec' } }])('takes shots for precision: %j', async (rest) => {
    const { evs, stds } = await run(jobOf({ ...pub, shots: 2500 }, { precision: 0, ...rest }));
    expectNear(evs, stds, [PAIR.IZ]);
    expect(stds[0]).toBeCloseTo(sqrt((1 - evs[0] ** 2) / 2500), 4);
  });

  const zne = (options: object): object => jobOf(pub, { mitigation: { zne: options } });
  const twirling = (options: object, rest = {}): object =>
    jobOf(pub, { mitigation: { twirling: options, ...rest } });
  const branching = qasm(2, 'bit c; h q[0]; c = measure q[0]; if (c) { x q[0]; }');
  const layers = [{ terms: [['X', [0], 0.1]] }];
  it.each<[string, string, object]>([
    ['shots', 'not both', jobOf(pub, { shots: 5, precision: 0.1 })],
    ['precision', 'above 0', jobOf(pub, { mitigation: ALL, precision: 0 })],
    ['precision', 'countless', jobOf(pub, { mitigation: ALL, precision: 1e-300 })],
    ['shots', '1.50e+8 shots', jobOf(pub, { mitigation: ALL, shots: 5e7 })],
    ['mitigation', 'Give "readout"', jobOf(pub, { mitigation: {} })],
    ['mitigation.twirling', 'cannot be combined', twirling({}, { type: 'pec' })],
    ['mitigation.biasTolerance', '"type": "pec"', twirling({}, { biasTolerance: 0 })],
    ['mitigation.twirling', 'Neither', twirling({ gates: false })],
    [
      'mitigation.twirling.measurements',
      'only on',
      twirling({ measurements: false }, { readout: {} }),
    ],
    ['mitigation.twirling.randomizations', '2', twirling({ randomizations: 1 })],
    [
      'mitigation.twirling.shotsPerRandomization',
      'product',
      twirling({ randomizations: 9, shotsPerRandomization: 9 }),
    ],
    ['mitigation.zne.noiseFactors[0]', '1', zne({ noiseFactors: [0.5, 1] })],
    ['mitigation.zne.noiseFactors[2]', 'larger', zne({ noiseFactors: [1, 3, 3] })],
    ['mitigation.zne.extrapolators[0]', 'needs 4', zne({ extrapolators: ['polynomial-3'] })],
    ['mitigation.zne', 'no gate', jobOf(pub, { mitigation: ALL }, { noise: { layers } })],
    [
      'pubs[0].circuit',
      'classical control',
      jobOf({ ...pub, circuit: branching }, { mitigation: ALL }),
    ],
  ])('is refused at %s: %s', (path, message, job) => {
    const expected = { path: `input.${path}`, message: expect.stringContaining(message) };
    expect(refusalOf(job, setting)).toEqual(expected);
  });
});
