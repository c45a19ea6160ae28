import { afterAll, expect, it } from 'vitest';
import { Yard } from '../support/shotyard.ts';
import { runPython } from './sources.ts';

interface Outcome {
  readonly observables: Record<string, number>[];
  readonly slices: { terms: number[]; errors: number[] }[];
}

const yard = new Yard();
afterAll(() => yard.close());

const CASES = [
  [1, { maxErrorPerSlice: 1e-4 }, {}],
  [2, { maxErrorPerSlice: 0.01 }, {}],
  [3, { maxErrorPerSlice: [0.001, 0.03, 0] }, { maxPaulis: 200 }],
  [4, { maxErrorPerSlice: 0.02, maxErrorTotal: 0.07 }, {}],
  [5, { maxErrorPerSlice: 0.02, pNorm: 2 }, { maxPaulis: 150 }],
  [6, { maxErrorTotal: 0.05 }, { maxPaulis: 100 }],
];

it("gives qiskit-addon-obp's observables, terms and errors, with a reset and layer noise", async () => {
  const [[api], cases] = await Promise.all([
    yard.listen('serve'),
    runPython<(Outcome & { job: object })[]>('obp_values.py', CASES),
  ]);
  const near = (value: number) => expect.closeTo(value, 11);
  expect(cases).toHaveLength(CASES.length);
  for (const { job, observables, slices } of cases) {
    const ours = await api.run<Outcome>(job);
    expect(ours.slices).toMatchObject(
      slices.map(({ terms, errors }) => ({ terms, errors: errors.map(near) })),
    );
    expect(ours.observables).toEqual(
      observables.map((one) =>
        Object.fromEntries(Object.entries(one).map(([label, value]) => [label, near(value)])),
      ),
    );
  }
});
