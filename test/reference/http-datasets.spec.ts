import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, expect, it } from 'vitest';
import type { Api } from '../support/api.ts';
import { Yard } from '../support/shotyard.ts';
import { sharedData } from './sources.ts';

const yard = new Yard();
let api: Api;
beforeAll(async () => void ([api] = await yard.listen('serve')));
afterAll(() => yard.close());

const rowsOf = (...path: string[]) =>
  readFileSync(sharedData(...path), 'utf8')
    .trim()
    .split(/\r?\n/)
    .slice(1)
    .map((line) => line.split(','));

const upload = async (file: Uint8Array | string) =>
  (await api.json('POST', '/v1/datasets', file)).id;

async function analyze(dataset: string, estimate: object[]) {
  const job = { program: 'analyze', input: { dataset, estimate } };
  return (await api.run<{ estimates: { value: number; stderr: number }[] }>(job)).estimates;
}

const purities = Map.groupBy(
  rowsOf('randommeas/simulated/computed_purities.csv'),
  ([file]) => file,
);
const within = (value: string | number, digits: number) => expect.closeTo(Number(value), digits);

it('has all six files of RandomMeas.jl', () => expect(purities.size).toBe(6));

it.each([...purities])('gives the purities of %s', async (file, rows) => {
  const dataset = await upload(readFileSync(sharedData('randommeas/simulated', file)));
  const asked = rows.flatMap(([, size]) => {
    const qubits = Array.from({ length: Number(size) }, (_, qubit) => qubit);
    return [
      { type: 'purity', qubits },
      { type: 'purity', qubits, batches: 10 },
    ];
  });
  const expected = rows.flatMap(([, , direct, error, batched]) => [
    { value: within(direct, 9), stderr: within(error, 9) },
    { value: within(batched, 9) },
  ]);
  expect(await analyze(dataset, asked)).toMatchObject(expected);
});

it("keeps the signs of RandomMeas.jl's older layout through its current one", async () => {
  const [file] = purities.keys();
  const older = await upload(readFileSync(sharedData('randommeas/simulated', file)));
  const exported = await api.ok('GET', `/v1/datasets/${older}?format=randommeas`);
  const current = await upload(new Uint8Array(await exported.arrayBuffer()));
  const asked = [0, 1, 2, 3].map((qubit) => ({
    type: 'expectation',
    observable: { terms: [['Z', [qubit], 1]] },
  }));
  const estimates = await analyze(older, asked);
  expect(await analyze(current, asked)).toEqual(estimates);
  // The quench starts from a Neel state, and after 1 ms its signs still alternate.
  const signs = estimates.map(({ value }) => Math.sign(value * estimates[0].value));
  expect(signs).toEqual([1, -1, 1, -1]);
});

it("gives povm-toolbox's published value from its Bell-state counts", async () => {
  const shot = (outcome: string) =>
    `${'ZXY'[Number(outcome) >> 1]} ${Number(outcome) % 2 ? -1 : 1}`;
  const lines = rowsOf('tutorials/povm_bell_counts.csv').map(([first, second, count]) =>
    `${shot(first)} ${shot(second)}\n`.repeat(Number(count)),
  );
  const asked = { type: 'expectation', observable: { II: 1, XX: 1, YY: -1, ZZ: 1 } };
  expect(await analyze(await upload(`2\n${lines.join('')}`), [asked])).toMatchObject([
    { value: within(3.8828125, 13), stderr: within(0.26297472173936615, 13) },
  ]);
});
