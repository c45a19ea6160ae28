import { BUILT_IN_BACKENDS, statevector, type Backend } from '@shotyard/engines';
import { RandomStream } from '@shotyard/linalg';
import { describe, expect, it } from 'vitest';
import { sampleOnly } from '../../testing/backends.ts';
import { chainTerms, randomLayers } from '../../lightcone/testing/layered-circuits.ts';
import { open, qasm, readArray, refusalOf, runJob } from '../../testing/run-job.ts';
import type { EstimatorResult } from '../schema.ts';

const { abs, cos, exp, sin, sqrt } = Math;
const all = { backends: BUILT_IN_BACKENDS };
const jobOf = (pub: object, rest: object, job: object = {}) => ({
  program: 'estimator',
  input: { pubs: [pub], ...rest },
  ...job,
});
const pec = (rest: object = {}) => ({ type: 'pec', ...rest });
const run = async (job: object, setting = all) =>
  (await runJob<EstimatorResult>(job, setting)).result.pubs[0];

describe('on a noisy simulation', () => {
  const random = new RandomStream(11);
  const body = randomLayers(4, 2, random).join(' barrier q; ');
  const circuit = qasm(4, `input float a; ry(a) q[0]; ${body}`);
  const noise = { layers: [{ terms: chainTerms(4, () => 0.008 * random.uniform()) }] };
  const observables = [['IIIZ'], [{ IIZZ: 0.5, IIXI: 0.3, IIII: 2 }]];
  const pub = { circuit, observables, parameters: { a: [0.1, 2.5] } };

  it('gives the limit of many shots when no precision is asked for', async () => {
    const ideal = await run(jobOf(pub, {}));
    const full = await run(jobOf(pub, { mitigation: pec() }, { noise }));
    const shaded = await run(jobOf(pub, { mitigation: pec({ biasTolerance: 0.02 }) }, { noise }));
    const total = 2 * noise.layers[0].terms.reduce((sum, [, , rate]) => sum + rate, 0);
    ideal.evs.forEach((value, i) => {
      expect(full.evs[i]).toBeCloseTo(value, 12);
      expect(full.samplingCosts![i]).toBeCloseTo(exp(4 * total), 10);
      expect(abs(shaded.evs[i] - value)).toBeGreaterThan(1e-5);
      expect(abs(shaded.evs[i] - value)).toBeLessThan(shaded.biasBounds![i]);
      expect(shaded.biasBounds![i]).toBeLessThanOrEqual(0.02);
      expect(shaded.samplingCosts![i]).toBeLessThan(0.7 * exp(4 * total));
    });
    expect([full.biasBounds, shaded.stds]).toEqual([
      [0, 0, 0, 0],
      [0, 0, 0, 0],
    ]);
  });

  it('recovers from shots the ideal value, which the noisy one misses', async () => {
    const mitigation = pec({ biasTolerance: 0.01 });
    const ideal = await run(jobOf(pub, {}));
    const noisy = await run(jobOf(pub, {}, { noise }));
    const limit = await run(jobOf(pub, { mitigation }, { noise }));
    const job = jobOf(pub, { mitigation, precision: 0.015 }, { noise });
    const { result, npz } = await runJob<EstimatorResult>(job, all);
    const [{ evs, stds, biasBounds, samplingCosts }] = result.pubs;
    const allowed = stds.map((std, i) => biasBounds![i] + 3.5 * std);
    evs.forEach((ev, i) => {
      expect(stds[i]).toBeLessThanOrEqual(0.015);
      expect(abs(ev - limit.evs[i])).toBeLessThan(3.5 * stds[i]);
      expect(abs(ev - ideal.evs[i])).toBeLessThan(allowed[i]);
    });
    expect(noisy.evs.some((ev, i) => abs(ev - ideal.evs[i]) > allowed[i])).toBe(true);
    expect(samplingCosts).toEqual(limit.samplingCosts);
    expect(readArray(npz, 'pub0_biasBounds').shape).toEqual([2, 2]);
  });

  it.each(['stabilizer', 'statevector', 'density-matrix'])(
    'gives inserted gates no noise, on %s',
    async (backend) => {
      const channel = { type: 'pauli-lindblad', rates: { X: 0.05, Y: 0.02, Z: 0.08 } };
      const gates = [{ on: ['h', 'u', 'x', 'y', 'z', 'rz', 'ry'], channel }];
      const bell = {
        circuit: qasm(2, 'h q[1]; cx q[1], q[0]; x q[0];'),
        observables: ['XX', 'ZZ'],
      };
      const job = jobOf(
        bell,
        { mitigation: pec(), precision: 0.01 },
        { noise: { gates }, backend },
      );
      const { evs, stds } = await run(job);
      [1, -1].forEach((value, i) => expect(abs(evs[i] - value)).toBeLessThan(3.5 * stds[i]));
    },
  );

  it("cancels its own model, and leaves the rest of the job's noise", async () => {
    const terms = [['X', [0], 0.1]];
    const gates = [{ on: ['x'], channel: { type: 'amplitude-damping', gamma: 0.2 } }];
    const mitigation = pec({ noise: { layers: [{ terms }] } });
    const flipped = { circuit: qasm(1, 'x q;'), observables: 'Z' };
    const job = jobOf(
      flipped,
      { mitigation, precision: 0.005 },
      { noise: { gates, layers: [{ terms }] } },
    );
    const { evs, stds } = await run(job);
    expect(abs(evs[0] + 0.6)).toBeLessThan(3.5 * stds[0]);
  });
});

const circuit = qasm(2, 'ry(1.2) q[0]; barrier q; cx q[0], q[1]; rx(0.7) q[1];');
const model = {
  layers: [
    {
      layers: [0],
      terms: [
        ['X', [0], 0.1],
        ['Z', [0], 0.05],
      ],
    },
    { layers: [1], terms: [['YZ', [1, 0], 0.08]] },
  ],
};

describe('on a device', () => {
  const pub = { circuit, observables: ['IZ', 'XX', 'ZZ'] };
  const job = (rest: object) =>
    jobOf(pub, { mitigation: pec(rest), precision: 0.02 }, { backend: 'device' });

  // The device has no noise, so cancelling the model makes each value grow by what it would have lost.
  it.each([
    ['u', 'cx'],
    ['rx', 'ry', 'rz', 'cx'],
  ])('inserts the inverse of the model with %s', async (...gates) => {
    const backends = [sampleOnly({ gates, maxShots: 700 })];
    const { evs, stds } = await run(job({ noise: model }), { backends });
    const grown = [cos(1.2) * exp(0.2), sin(1.2) * exp(0.1), cos(0.7) * exp(0.16)];
    grown.forEach((value, i) => expect(abs(evs[i] - value)).toBeLessThan(3.5 * stds[i]));
  });

  it('spells Paulis in rz and sx', async () => {
    const native = { circuit: qasm(1, 'sx q; rz(0.6) q;'), observables: ['X', 'Y'] };
    const terms = [
      ['X', [0], 0.1],
      ['Y', [0], 0.2],
      ['Z', [0], 0.05],
    ];
    const input = { mitigation: pec({ noise: { layers: [{ terms }] } }), precision: 0.02 };
    const backends = [sampleOnly({ gates: ['rz', 'sx'] })];
    const { evs, stds } = await run(jobOf(native, input, { backend: 'device' }), { backends });
    const grown = [sin(0.6) * exp(0.5), -cos(0.6) * exp(0.3)];
    grown.forEach((value, i) => expect(abs(evs[i] - value)).toBeLessThan(3.5 * stds[i]));
  });

  it('needs a model', () => {
    expect(refusalOf(job({}), { backends: [sampleOnly()] })?.message).toContain('its own "noise"');
  });
});

// Every bound is 3.3 standard deviations of its statistic over 500 normal errors (p = 0.001).
it('has calibrated errors', async () => {
  const observables = { IZ: 1, XX: 0.5, ZZ: -0.7 };
  const pub = { circuit, observables, parameters: new Array(500).fill([]) };
  const job = jobOf(pub, { mitigation: pec(), precision: 0.2 }, { noise: model });
  const { evs, stds } = await run(job, { backends: [statevector as Backend] });
  const errors = evs.map((ev) => ev - (cos(1.2) + 0.5 * sin(1.2) - 0.7 * cos(0.7)));
  const mean = (values: number[]) => values.reduce((a, b) => a + b) / values.length;
  const rms = (values: number[]) => sqrt(mean(values.map((value) => value ** 2)));
  expect(abs(mean(errors)) / (rms(stds) / sqrt(500))).toBeLessThan(3.3);
  expect(abs(rms(errors) / rms(stds) - 1)).toBeLessThan(0.105);
  expect(
    abs(mean(errors.map((error, i) => Number(abs(error) <= 2 * stds[i]))) - 0.9545),
  ).toBeLessThan(0.031);
});

describe('a job', () => {
  const pub = { circuit, observables: 'ZZ' };
  const strong = { layers: [{ terms: [['X', [1], 4]] }] };

  it.each<[string, string, object]>([
    [
      'input.pubs[0]',
      'sampling cost',
      jobOf(pub, { mitigation: pec(), precision: 0.01 }, { noise: strong }),
    ],
    ['input.precision', 'above 0', jobOf(pub, { mitigation: pec({ noise: model }), precision: 0 })],
    ['input.mitigation.maxTerms', '1', jobOf(pub, { mitigation: pec({ maxTerms: 0 }) })],
    [
      'input.pubs[0].circuit',
      'a reset',
      jobOf({ ...pub, circuit: `${circuit} reset q;` }, { mitigation: pec() }),
    ],
    [
      'input.mitigation.noise.layers[0].terms[0][1]',
      'qubit 2',
      jobOf(pub, { mitigation: pec({ noise: { layers: [{ terms: [['X', [2], 1]] }] } }) }),
    ],
  ])('is refused at %s for "%s"', (path, message, job) => {
    expect(refusalOf(job, all)).toMatchObject({ path, message: expect.stringContaining(message) });
  });

  it('fails with advice if the shaded cost is too high', async () => {
    const job = jobOf(
      pub,
      { mitigation: pec({ biasTolerance: 0.01 }), precision: 0.01 },
      { noise: strong },
    );
    await expect(runJob(job, all)).rejects.toMatchObject({
      code: 'sampling-cost',
      message: expect.stringContaining('"biasTolerance"'),
    });
  });

  it('is warned of what is not cancelled', () => {
    const noise = { readout: [{ flip0: 0.01, flip1: 0.02 }] };
    expect(open(jobOf(pub, { mitigation: pec() }, { noise }), all).warnings).toEqual([
      expect.stringContaining('Readout error is not cancelled'),
      expect.stringContaining('cancels nothing'),
    ]);
  });
});
