import { afterAll, beforeAll, expect, it } from 'vitest';
import { estimator } from '../support/jobs.ts';
import { Yard } from '../support/shotyard.ts';
import { runPython } from './sources.ts';

const WIDTHS = [5, 6, 7, 8, 9, 10, 12, 14, 16, 18];

let cases;
beforeAll(async () => void (cases = await runPython('random_estimates.py', WIDTHS)));

const yards: Yard[] = [];
afterAll(() => Promise.all(yards.map((yard) => yard.close())));

it.each([
  ['native', undefined],
  ['TypeScript', 'typescript'],
])("agrees with Qiskit's StatevectorEstimator to 1e-10 on the %s kernels", async (_, kernel) => {
  yards.push(new Yard({ SHOTYARD_KERNEL: kernel }));
  const [api] = await yards.at(-1)!.listen('serve');
  expect(cases).toHaveLength(WIDTHS.length);
  for (const { json, qasm3, qasm2AtFirstRow, observables, parameters, evs } of cases) {
    const forms = [
      [{ circuit: json, parameters }, [4, 3], evs.flat()],
      [{ circuit: qasm3, parameters }, [4, 3], evs.flat()],
      [{ circuit: qasm2AtFirstRow }, [4, 1], evs.map(([first]) => first)],
    ];
    for (const [pub, shape, values] of forms) {
      expect((await api.run(estimator({ ...pub, observables }))).pubs[0]).toEqual({
        shape,
        // Within 5e-11.
        evs: values.map((value) => expect.closeTo(value, 10)),
        stds: values.map(() => 0),
      });
    }
  }
});
