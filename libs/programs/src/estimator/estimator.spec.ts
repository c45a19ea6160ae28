import { statevector, type Backend } from '@shotyard/engines';
import { describe, expect, it, vi } from 'vitest';
import { priced, sampleOnly } from '../testing/backends.ts';
import { open, qasm, readArray, refusalOf, runJob } from '../testing/run-job.ts';
import type { EstimatorResult } from './schema.ts';

const { sin, cos } = Math;

/** Qubit 0 has <Z> = cos a and <X> = sin a; qubit 1 has <Z> = cos b and <Y> = -sin b. */
const circuit = qasm(2, 'input float b; input float a; ry(a) q[0]; rx(b) q[1];');

const job = (pub: object, settings: object = {}): object => ({
  program: 'estimator',
  input: { pubs: [{ circuit, observables: 'ZZ', parameters: [1, 2], ...pub }] },
  ...settings,
});

const close = (values: number[]): unknown[] => values.map((value) => expect.closeTo(value, 12));

describe.each([
  ['in one shard', statevector],
  ['in a shard for each row', priced('slow', { seconds: 1 })],
])('broadcasting %s', (_, backend) => {
  const CASES: [unknown, unknown, number[], number[]][] = [
    ['YX', { a: 1, b: 2 }, [], [-sin(2) * sin(1)]],
    [['IZ', 'ZI'], [1, 2], [2], [cos(1), cos(2)]],
    [[['IZ']], { a: [1, 2], b: 0 }, [1, 2], [cos(1), cos(2)]],
    [['IZ', 'IX', 'II'], { a: [1, 2, 3], b: 0 }, [3], [cos(1), sin(2), 1]],
    [
      [['IZ'], ['IX']],
      { a: [1, 2, 3], b: 0 },
      [2, 3],
      [cos(1), cos(2), cos(3), sin(1), sin(2), sin(3)],
    ],
    [
      ['IZ', 'YI'],
      [[[1, 2]], [[3, 4]]],
      [2, 2],
      [cos(1), -sin(2), cos(3), -sin(4)],
    ],
    [
      [[['IZ', 'ZI']], [['IX', 'YI']]],
      { a: [[1], [2]], b: [3, 4] },
      [2, 2, 2],
      [cos(1), cos(4), cos(2), cos(4), sin(1), -sin(4), sin(2), -sin(4)],
    ],
  ];

  it.each(CASES)('is exact for %j at %j', async (observables, parameters, shape, evs) => {
    const run = await runJob<EstimatorResult>(job({ observables, parameters }), {
      backends: [backend],
    });
    expect(run.result.pubs).toEqual([{ shape, evs: close(evs), stds: evs.map(() => 0) }]);
    const array = readArray(run.npz, 'pub0_evs');
    expect(array.shape).toEqual(shape);
    expect([...new Float64Array(Uint8Array.from(array.bytes).buffer)]).toEqual(close(evs));
  });

  it.each(CASES)('is within 4 errors for %j at %j', async (observables, parameters, shape, evs) => {
    const document = job({ observables, parameters, precision: 0.01 });
    const [pub] = (await runJob<EstimatorResult>(document, { backends: [backend] })).result.pubs;
    expect(pub.shape).toEqual(shape);
    evs.forEach((ev, i) => expect(Math.abs(pub.evs[i] - ev)).toBeLessThanOrEqual(4 * pub.stds[i]));
    expect(Math.max(...pub.stds)).toBeLessThanOrEqual(0.01);
  });
});

describe('the estimator', () => {
  it('takes a plain list for a lone parameter, and a column by name as a column', async () => {
    const lone = { circuit: qasm(1, 'input float a; ry(a) q;'), observables: 'X' };
    const forms = [[1, 2], [[1], [2]], { a: [[1], [2]] }, [1]];
    const input = { pubs: forms.map((parameters) => ({ ...lone, parameters })) };
    const { result } = await runJob<EstimatorResult>({ program: 'estimator', input });
    expect(result.pubs.map(({ shape }) => shape)).toEqual([[2], [2], [2, 1], []]);
    expect(result.pubs[0].evs).toEqual(close([sin(1), sin(2)]));
  });

  it("lets a PUB's precision, even 0, override the input's", async () => {
    const pub = { circuit, observables: 'ZZ', parameters: [1, 2] };
    const input = { pubs: [pub, { ...pub, precision: 0 }], precision: 0.1 };
    const { result } = await runJob<EstimatorResult>({ program: 'estimator', input });
    expect(result.pubs.map(({ stds }) => stds[0] > 0)).toEqual([true, false]);
  });

  it.each([0, 0.1])('needs no shot for a constant, at precision %d', async (precision) => {
    const { result } = await runJob(job({ observables: [{ II: 2.5 }, { ZZ: 0 }], precision }));
    expect(result).toEqual({ pubs: [{ shape: [2], evs: close([2.5, 0]), stds: [0, 0] }] });
  });

  it.each([0, 0.02])('averages over mid-circuit outcomes, at precision %d', async (precision) => {
    const copy = qasm(2, 'bit c; ry(1) q[0]; c = measure q[0]; if (c) { ry(2) q[1]; }');
    const document = job({ circuit: copy, parameters: undefined, observables: 'XI', precision });
    const [{ evs, stds }] = (await runJob<EstimatorResult>(document)).result.pubs;
    expect(Math.abs(evs[0] - sin(0.5) ** 2 * sin(2))).toBeLessThan(4 * stds[0] + 1e-12);
  });

  it('simulates a row once, and spreads shots over shared groups by weight', async () => {
    const engine: Backend = statevector;
    const sampleInBases = vi.fn(engine.sampleInBases!.bind(engine));
    const observables = [[{ ZZ: 2, IZ: -1, XX: 1, II: 50 }], ['ZI']];
    const document = job({ observables, parameters: { a: [1, 2, 3], b: 0 }, precision: 0.125 });
    await runJob(document, { backends: [{ ...engine, sampleInBases }] });
    // Weights 3 and 1 of 4 in all, times (4 / 0.125)^2 shots. ZI needs 64 of the first group's.
    const shots = sampleInBases.mock.calls.map(([{ rows }]) =>
      rows.map(({ bases }) => bases.shots.toSorted((a, b) => b - a)),
    );
    expect(shots).toEqual([new Array(3).fill([768, 256])]);
  });

  it('falls back on shots on a device, with a warning, unless told to be exact', async () => {
    const setting = { backends: [sampleOnly({ maxShots: 1000 })] };
    const document = job({ observables: 'YX', parameters: { a: 1, b: 2 } }, { backend: 'device' });
    expect(open(document, setting).warnings).toEqual([expect.stringContaining('0.015625')]);
    const [{ evs, stds }] = (await runJob<EstimatorResult>(document, setting)).result.pubs;
    const exact = -sin(2) * sin(1);
    expect(Math.abs(evs[0] - exact)).toBeLessThan(4 * stds[0]);
    expect(stds[0]).toBeCloseTo(Math.sqrt((1 - exact ** 2) / 4096), 3);
    const refusal = refusalOf(job({ precision: 0 }, { backend: 'device' }), setting);
    expect(refusal?.message).toContain('"precision" must be above 0');
  });

  const measured = qasm(2, 'bit[2] c; h q; c = measure q; barrier q;');
  const many = {
    observables: new Array(1001).fill(['ZZ']),
    parameters: new Array(1000).fill([0, 0]),
  };
  it.each<[string, object, string]>([
    [
      '.circuit',
      { circuit: measured, parameters: [] },
      'remove the final ones, or use the sampler',
    ],
    ['.observables', { observables: undefined }, 'This is required.'],
    ['.observables', { observables: [] }, 'the shape [0] has 0'],
    ['.observables[1][0]', { observables: [['ZZ'], ['ZZZ']] }, 'has width 3'],
    ['.observables[1]', { observables: ['ZZ', { XY: [0, 1] }] }, 'not Hermitian'],
    ['.observables[1]', { observables: ['ZZ', ['XX']] }, 'Expected a single value'],
    [
      '.observables',
      { observables: ['ZZ', 'XX'], parameters: { a: [1, 2, 3], b: 0 } },
      'do not broadcast',
    ],
    ['.parameters', { parameters: { b: 1 } }, 'the parameter "a"'],
    ['.precision', { precision: -1 }, 'at least 0'],
    ['.precision', { precision: 1e-5 }, 'takes 1.00e+10 shots'],
    ['.precision', { precision: 1e-300 }, 'the limit is 100000000'],
    ['', many, '[1001, 1000] has 1001000'],
  ])('refuses a fault at pubs[0]%s', (path, change, message) => {
    const expected = { path: `input.pubs[0]${path}`, message: expect.stringContaining(message) };
    expect(refusalOf(job(change))).toEqual(expected);
  });
});
