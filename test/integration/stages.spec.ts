import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import type { Api } from '../support/api.ts';
import { qasm } from '../support/jobs.ts';
import { Yard } from '../support/shotyard.ts';

const yard = new Yard();
let api: Api;
beforeAll(async () => void ([api] = await yard.listen('serve', '--workers', '1')));
afterAll(() => yard.close());

// Z on qubit 1 is cos(1) cos(0.5), and each of the two layers damps it by exp(-2 rate).
const circuit = qasm('qubit[2] q; ry(1) q[0]; cx q[0], q[1]; barrier q; rx(0.5) q[1];');
const noise = { layers: [{ terms: [['X', [1], 0.05]] }] };
const IDEAL = Math.cos(1) * Math.cos(0.5);
const NOISY = IDEAL * Math.exp(-0.2);

describe('a noisy value', () => {
  it('is estimated by obp, in a stage that has forgotten the first', async () => {
    const input = { circuit, observables: ['ZI'], budget: { maxPaulis: 2 }, estimate: true };
    expect(await api.run({ program: 'obp', input, noise })).toMatchObject({
      remainingSlices: 1,
      evs: [expect.closeTo(NOISY, 12)],
    });
  });

  it('has a bias within its light cone', async () => {
    const job = { program: 'lightcone', input: { circuit, observable: 'ZI' }, noise };
    const { unmitigatedBiasBound } = await api.run<{ unmitigatedBiasBound: number }>(job);
    expect(unmitigatedBiasBound).toBeGreaterThan(IDEAL - NOISY);
    // Each of the two errors can flip the value, with the chance (1 - exp(-2 rate)) / 2.
    expect(unmitigatedBiasBound).toBeCloseTo(-2 * Math.expm1(-0.1), 12);
  });

  it('is shaded in one stage, and its errors are cancelled in the next', async () => {
    const mitigation = { type: 'pec', biasTolerance: 0.01 };
    const input = { pubs: [{ circuit, observables: 'ZI' }], precision: 0.005, mitigation };
    const { pubs } = await api.run<{ pubs: Record<'evs' | 'stds' | 'biasBounds', number[]>[] }>({
      program: 'estimator',
      seed: 1,
      input,
      noise,
    });
    const [{ evs, stds, biasBounds }] = pubs;
    expect(biasBounds[0]).toBeLessThanOrEqual(0.01);
    expect(Math.abs(evs[0] - IDEAL)).toBeLessThan(biasBounds[0] + 4 * stds[0]);
  });
});
