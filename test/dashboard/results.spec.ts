import { globSync } from 'node:fs';
import type { Browser, Page } from 'playwright-core';
import { afterAll, afterEach, beforeAll, expect, it } from 'vitest';
import type { Api } from '../support/api.ts';
import { launchChromium, signIn } from '../support/browser.ts';
import { estimator, qasm } from '../support/jobs.ts';
import { Yard } from '../support/shotyard.ts';
import { dataOf, downloaded, figure, shapesOf } from './figures.ts';

const yard = new Yard();
let api: Api, browser: Browser, page: Page, faults: string[];
beforeAll(async () => {
  [[api], browser] = await Promise.all([yard.listen('serve'), launchChromium()]);
  ({ page, faults } = await signIn(browser, api));
});
afterEach(async () => {
  expect(await page.getByRole('alert').allTextContents()).toEqual([]);
  expect(faults.splice(0)).toEqual([]);
});
afterAll(() => Promise.all([browser.close(), yard.close()]));

async function submitExample(name: string): Promise<void> {
  await page.getByRole('navigation').getByText('New job').click();
  await page.getByLabel('Example').selectOption(name);
  await page.getByRole('button', { name: 'Submit' }).click();
  await page.getByRole('status').getByText('completed').waitFor({ timeout: 100_000 });
}

async function show(document: object): Promise<string> {
  const { id } = await api.submit(document);
  await page.goto(`${api.url}/#/jobs/${id}`);
  await page.getByText(id).waitFor();
  return id;
}

/** What an example's page must have besides its table. Some also have checks of their values. */
const EXPECTED: Record<string, [figures: string[], check?: () => Promise<void>]> = {
  'entropy.yaml': [
    ['Entropy against subsystem size', 'Circuit'],
    async () => {
      const rows = await dataOf(page, 'Entropy against subsystem size');
      expect(rows.map(([, size]) => size)).toEqual(['1', '2', '4', '6', '8']);
      // The whole state is pure.
      expect(Math.abs(Number(rows[4][2]))).toBeLessThan(3 * Number(rows[4][3]));
    },
  ],
  'sic-povm.yaml': [
    ['Estimates', 'Bloch vectors of the measurement'],
    async () => {
      const rows = await dataOf(page, 'Bloch vectors of the measurement');
      const [first, ...others] = rows.slice(0, 4).map((row) => row.slice(1, 4).map(Number));
      const overlaps = others.map((other) =>
        other.reduce((sum, each, i) => sum + each * first[i], 0),
      );
      expect(overlaps).toEqual(Array(3).fill(expect.closeTo(-1 / 3, 12)));
    },
  ],
  'backpropagation.yaml': [['Terms per slice', 'Error per slice', 'Circuit']],
  'quantum-volume.yaml': [
    ['Heavy outputs by width', 'Heavy outputs by circuit'],
    async () => expect(await page.locator('svg text', { hasText: '2/3' }).count()).toBe(2),
  ],
  'lightcone.yaml': [
    ['Shaded light cone'],
    async () => {
      await page.getByLabel('Pauli').selectOption('XY');
      // XY on qubits 0 and 1 acts in layers 0 and 2. After the last gate, it flips Z on qubit 0.
      const rows = (await dataOf(page, 'Shaded light cone')).map((row) => row.map(Number));
      expect(rows.map(([layer, qubit]) => [layer, qubit])).toEqual([
        [0, 0],
        [0, 1],
        [2, 0],
        [2, 1],
      ]);
      expect(rows[2][2]).toBeCloseTo(2, 9);
      const shades = await shapesOf(page.locator('.shade'), 'x', 'y');
      expect(shades.map(([x, y]) => [x > shades[0][0], y > 0])).toEqual([
        [false, false],
        [false, true],
        [true, false],
        [true, true],
      ]);
    },
  ],
  'campaigns/noise-scan.yaml': [
    ['Curves'],
    async () => {
      await expect.poll(() => figure(page, 'Curves').locator('circle').count()).toBe(30);
      for (const [series, theta, value] of await dataOf(page, 'Curves')) {
        const [, p, index] = /^p = (.*), index = (.)$/.exec(series)!.map(Number);
        expect(Number(value)).toBeCloseTo((1 - p) * [Math.cos, Math.sin][index](Number(theta)), 12);
      }
      await page.getByLabel('p', { exact: true }).selectOption('0.3');
      await expect.poll(() => figure(page, 'Curves').locator('circle').count()).toBe(10);
    },
  ],
  'ghz.json': [['Outcomes', 'Circuit']],
  'executor.yaml': [['Outcomes']],
  'sweep.yaml': [['Expectation values']],
  'analyze.yaml': [['Estimates']],
  'subspace.yaml': [['Occupancies', 'Energy by round']],
  'classifier.yaml': [['Kernel']],
};

const examples = globSync('{,campaigns/}*.{json,yaml,qasm}', { cwd: 'examples' });

it.each(examples)('submits %s from the form, and draws it', async (name) => {
  await submitExample(name);
  const [figures = [], check] = EXPECTED[name] ?? [];
  for (const title of figures) await figure(page, title).locator('svg').first().waitFor();
  if (!name.startsWith('campaigns/')) await page.getByRole('cell').first().waitFor();
  await expect.poll(() => page.locator('.loading').count()).toBe(0);
  await check?.();
});

it('draws a grid of parameters as curves, each value at its own place', async () => {
  const circuit = qasm('input float b; input float a; qubit[2] q; ry(a) q[0]; ry(b) q[1];');
  const parameters = { a: [0.2, 0.9, 1.7], b: [[0.4], [1.1]] };
  await show(estimator({ circuit, parameters, observables: [[['IZ']], [['XI']]] }));
  const rows = await dataOf(page, 'Expectation values');
  expect(rows).toHaveLength(12);
  for (const [series, a, value] of rows) {
    const [, name, b] = /^(\w+); b = (.*)$/.exec(series)!;
    expect(Number(value)).toBeCloseTo(
      name === 'IZ' ? Math.cos(Number(a)) : Math.sin(Number(b)),
      12,
    );
  }
  await page.getByLabel('Against', { exact: true }).selectOption('b');
  expect((await dataOf(page, 'Expectation values'))[3].slice(0, 2)).toEqual(['IZ; a = 0.2', '1.1']);
});

it('draws error bars of one standard error, on the scale of the values', async () => {
  const circuit = qasm('input float t; qubit q; ry(t) q;');
  await show(
    estimator({ circuit, parameters: { t: [1, 2] }, observables: 'Z', shots: 100 }, { seed: 1 }),
  );
  const [[, , first, error], [, , second]] = await dataOf(page, 'Expectation values');
  const plot = figure(page, 'Expectation values');
  const [[top], [bottom]] = await shapesOf(plot.locator('[aria-label=dot] circle'), 'cy');
  const [[low, high]] = await shapesOf(plot.locator('[aria-label=rule] line'), 'y1', 'y2');
  const scale = (bottom - top) / (Number(first) - Number(second));
  expect((low - high) / scale).toBeCloseTo(2 * Number(error), 6);
});

it('shows the chosen PUB and element, with bit 0 on the right', async () => {
  const turned = qasm('input float t; qubit[3] q; bit[3] c; rx(t) q[0]; x q[1]; c = measure q;');
  const pubs = [
    { circuit: turned, parameters: [0] },
    { circuit: turned, parameters: [0, Math.PI] },
  ];
  const id = await show({ program: 'sampler', input: { pubs, shots: 50 } });
  await page.getByLabel('PUB').fill('1');
  await page.getByLabel('Element').fill('1');
  await figure(page, 'Outcomes').getByText('011', { exact: true }).waitFor();
  expect(await dataOf(page, 'Outcomes')).toEqual([['011', '50', '1', '0']]);
  const npz = await downloaded(page, page.getByRole('button', { name: 'Download npz' }));
  expect(npz.equals(await api.bytes(id, 'npz'))).toBe(true);
});

it('sums up very many outcomes in a few shapes', async () => {
  const circuit = qasm('qubit[60] q; bit[60] c; h q; c = measure q;');
  await show({ program: 'sampler', seed: 1, input: { pubs: [{ circuit }], shots: 200_000 } });
  await page.getByText('200,000 shots gave 200,000 distinct outcomes.').waitFor();
  await page.getByText('No outcome stands out').waitFor();
  const weights = (await dataOf(page, 'Hamming weight')).map((row) => row.map(Number));
  const mean = weights.reduce((sum, [ones, , share]) => sum + ones * share, 0);
  // Binomial, with a variance of 15.
  expect(Math.abs(mean - 30)).toBeLessThan(4 * Math.sqrt(15 / 200_000));
});
