import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import type { Api } from '../support/api.ts';
import { Yard } from '../support/shotyard.ts';
import { runPython } from './sources.ts';

const ORACLE = 'povm_toolbox_values.py';
const SHOTS = 10_000;
const METHODS = ['canonical', 'empirical', 'marginals'] as const;
const CASES = [
  'uniform shadows',
  'biased shadows',
  'projective measurements',
  'mutually unbiased bases',
  'a SIC',
  'another dilation',
];

type Method = (typeof METHODS)[number];
type Pairs = [value: number, stderr: number][];

interface Described {
  readonly circuit: string;
  readonly observables: object[];
  readonly exact: number[];
  readonly marginals: number[][];
  readonly jobs: Record<string, { program: string; input: object }>;
  readonly sampled: { path: string; estimates: Record<Method, Pairs> };
}

const yard = new Yard();
const datasets: Record<string, string> = {};
let api: Api;
let described: Described;
let theirs: Record<string, Record<Method, Pairs>>;

beforeAll(async () => {
  [[api], described] = await Promise.all([
    yard.listen('serve'),
    runPython<Described>(ORACLE, { folder: yard.folder }),
  ]);
  const files: Record<string, string> = {};
  for (const name of CASES) {
    const { program, input } = described.jobs[name];
    const job = { program, seed: 1, input: { ...input, circuit: described.circuit, shots: SHOTS } };
    datasets[name] = (await api.run<{ dataset: string }>(job)).dataset;
    const file = await api.ok('GET', `/v1/datasets/${datasets[name]}?format=npz`);
    files[name] = join(yard.folder, `${name}.npz`);
    writeFileSync(files[name], new Uint8Array(await file.arrayBuffer()));
  }
  theirs = await runPython(ORACLE, { files });
});

afterAll(() => yard.close());

async function ours(dataset: string, method: Method): Promise<Pairs> {
  const marginals = method === 'marginals' ? described.marginals : undefined;
  const estimate = described.observables.map((observable) => ({
    type: 'expectation',
    observable,
    method,
    marginals,
  }));
  const { estimates } = await api.run<{ estimates: { value: number; stderr: number }[] }>({
    program: 'analyze',
    input: { dataset, estimate },
  });
  return estimates.map(({ value, stderr }) => [value, stderr]);
}

/** Within 5e-10. */
const near = (pairs: Pairs): unknown[] =>
  pairs.map((pair) => pair.map((number) => expect.closeTo(number, 9)));

describe.each(CASES)('our outcomes of %s', (name) => {
  it.each(METHODS)("give the toolbox's values and errors with %s duals", async (method) => {
    expect(await ours(datasets[name], method)).toEqual(near(theirs[name][method]));
  });

  it('lead the toolbox to the exact values, within four standard errors', () => {
    const misses = described.exact.map((exact, i) => {
      const [value, stderr] = theirs[name].canonical[i];
      return Math.abs(value - exact) / stderr;
    });
    expect(Math.max(...misses)).toBeLessThan(4);
  });
});

it.each(METHODS)("the toolbox's own shots give its estimates with %s duals", async (method) => {
  const { path, estimates } = described.sampled;
  const { id } = await api.json('POST', '/v1/datasets', readFileSync(path));
  expect(await ours(id, method)).toEqual(near(estimates[method]));
});
