import { statevector, type Backend } from '@shotyard/engines';
import { describe, expect, it } from 'vitest';
import { z } from 'zod';
import { priced, sampleOnly } from './testing/backends.ts';
import { open, qasm, refusalOf } from './testing/run-job.ts';

function job(widths: number[], settings: object = {}): object {
  const pubs = widths.map((width) => ({
    circuit: qasm(width, `bit[${width}] c; rx(0.3) q; c = measure q;`),
  }));
  return { program: 'sampler', input: { pubs }, ...settings };
}

const cheap = priced('narrow', { seconds: 1e-9 });
const narrow: Backend = {
  ...cheap,
  options: z.strictObject({ cutoff: z.number().default(0) }),
  quote: (work, options) =>
    work.circuit.numQubits > 2 ? { refused: 'it is too wide' } : cheap.quote(work, options),
};
const backends = [
  priced('free-device', { seconds: 0 }, { kind: 'device' }),
  priced('hungry', { seconds: 0, memoryBytes: 2 ** 31 }, { options: z.strictObject({}) }),
  statevector,
  narrow,
];

describe('the choice of backend', () => {
  it('is the cheapest simulator that fits, for each PUB', () => {
    expect(open(job([2, 3]), { backends }).backendChoices).toEqual([
      {
        path: 'input.pubs[0]',
        backend: 'narrow',
        reason: expect.stringContaining('cheapest of 2'),
      },
      { path: 'input.pubs[1]', backend: 'statevector', reason: expect.stringContaining('only') },
    ]);
  });

  it('is the named one', () => {
    expect(open(job([2], { backend: 'free-device' }), { backends }).backendChoices).toEqual([
      { path: 'input.pubs[0]', backend: 'free-device', reason: 'named in the job' },
    ]);
  });

  it('is never a device, even if there is nothing else', () => {
    expect(refusalOf(job([1]), { backends: [sampleOnly()] })?.message).toContain('never chooses');
  });

  it('gives each backend its own options', () => {
    const backendOptions = { cutoff: 1, precision: 'single' };
    expect(open(job([2, 3], { backendOptions }), { backends }).backendChoices).toHaveLength(2);
  });

  it('prices the options: single precision takes half the memory', () => {
    expect(refusalOf(job([28]))?.message).toMatch(/take 4(\.\d)? GiB/);
    const single = job([28], { backendOptions: { precision: 'single' } });
    expect(refusalOf(single)?.message).toMatch(/take 2(\.\d)? GiB/);
  });

  it.each<[string, object, string]>([
    ['backend', job([2], { backend: 'statevektor' }), 'Did you mean "statevector"?'],
    ['backend', job([2], { backend: 'constructor' }), 'The backends are free-device, hungry'],
    ['backendOptions.cutof', job([2], { backendOptions: { cutof: 1 } }), 'Did you mean "cutoff"?'],
    ['backendOptions.precision', job([3], { backendOptions: { precision: 'half' } }), '"single"'],
    [
      'backendOptions.cutoff',
      job([3], { backendOptions: { cutoff: 1 } }),
      '"cutoff" is not an option of "statevector". To use it, set "backend" to "narrow".',
    ],
    [
      'backendOptions.precision',
      job([2], { backend: 'narrow', backendOptions: { precision: 'single' } }),
      'not an option of "narrow"',
    ],
    ['input.pubs[0].circuit', job([3], { backend: 'narrow' }), 'this circuit: it is too wide.'],
    ['input.pubs[1].circuit', job([2, 40]), '16 TiB of memory, and the largest worker has 1 GiB'],
  ])('refuses at %s', (path, document, message) => {
    const expected = { path, message: expect.stringContaining(message) };
    expect(refusalOf(document, { backends })).toEqual(expected);
  });
});
