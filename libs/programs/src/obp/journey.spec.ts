import { describe, expect, it, vi } from 'vitest';
import { priced } from '../testing/backends.ts';
import { qasm, runJob, type Setting } from '../testing/run-job.ts';
import type { ObpResult } from './schema.ts';

// Small problems are cut up as large ones would be once a leg may do little work, and has little room.
const tuning = vi.hoisted(() => ({
  LEG_WORK: 3e8,
  WORK_PER_SAVED_TERM: 2000,
  LEAST_BYTES: 2 ** 26,
  MOST_SAVED_BYTES: 2 ** 27,
}));
vi.mock('./tuning.ts', () => tuning);
const ROOMY = { ...tuning };
const CRAMPED = { LEG_WORK: 20_000, WORK_PER_SAVED_TERM: 0, LEAST_BYTES: 1000 };

const step =
  'for int i in [0:5] { rx(0.1 * i + 0.3) q[i]; } barrier q; for int i in [0:4] { cry(0.9) q[i], q[i + 1]; } barrier q;';
const circuit = qasm(6, step.repeat(4));
const observables = ['IIIIIZ', { IIZZII: 1, XIIIII: 0.5 }, 'IYIIXI', 'ZIIIII'];

async function obp(input: object, settings: object, setting?: Setting) {
  Object.assign(tuning, ROOMY, settings);
  return runJob<ObpResult>({ program: 'obp', input: { circuit, observables, ...input } }, setting);
}

describe.each<[string, object]>([
  ['completed', { truncation: { maxErrorPerSlice: 0.01 }, estimate: true }],
  ['completed', { observables: observables.slice(1, 2) }],
  [
    'max-paulis',
    { truncation: { maxErrorPerSlice: 0.01 }, budget: { maxPaulis: 3000 }, estimate: true },
  ],
  ['max-qwc-groups', { budget: { maxQwcGroups: 500 } }],
])('a job that ends as %s: %j', (stoppedBy, input) => {
  it('gives the same in many stages as in one', async () => {
    const whole = await obp(input, ROOMY);
    const parts = await obp(input, CRAMPED);
    expect(whole.result.stoppedBy).toBe(stoppedBy);
    expect(parts.shards).toBeGreaterThan(whole.shards + 3);
    // Observables that have gone their own ways are not counted together.
    const uncounted = ({ slices, ...rest }: ObpResult) => ({
      ...rest,
      slices: slices.map(({ terms, errors }) => ({ terms, errors })),
    });
    const comparable = stoppedBy === 'completed' ? uncounted : (result: ObpResult) => result;
    expect(comparable(parts.result)).toEqual(comparable(whole.result));
  });
});

it('estimates in fewer shards, with the same shots, where each must carry many terms', async () => {
  const input = { budget: { maxPaulis: 100 }, estimate: true, precision: 0.02 };
  const slow = { backends: [priced('slow', { seconds: 20, splitShots: true })] };
  const exact = await obp({ ...input, precision: 0 }, ROOMY);
  const many = await obp(input, ROOMY, slow);
  const few = await obp(input, { MOST_SAVED_BYTES: 5000 }, slow);
  expect(few.result.observables).toEqual(exact.result.observables);
  expect(few.shards).toBeLessThan(many.shards / 2);
  exact.result.evs!.forEach((value, i) => {
    const std = few.result.stds![i];
    expect(Math.abs(few.result.evs![i] - value)).toBeLessThan(4 * std);
    expect(std / many.result.stds![i]).toBeCloseTo(1, 1);
  });
});

describe.each([ROOMY, CRAMPED])('on a worker too small for the terms', (settings) => {
  const small = { memoryBytes: 300_000 };

  it('a job with a limit stops before the slice that does not fit', async () => {
    const { result } = await obp({ budget: { maxPaulis: 1e9 }, estimate: false }, settings, small);
    expect(result).toMatchObject({ stoppedBy: 'memory' });
    const whole = await obp({ budget: { maxPaulis: result.slices.at(-1)!.distinctTerms } }, ROOMY);
    expect(result.observables).toEqual(whole.result.observables);
  });

  it('a job with none fails with advice', async () => {
    await expect(obp({}, settings, small)).rejects.toMatchObject({
      code: 'out-of-memory',
      message: expect.stringContaining('"maxPaulis"'),
    });
  });
});
