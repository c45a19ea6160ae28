import type { Browser, Page } from 'playwright-core';
import { afterAll, afterEach, beforeAll, describe, expect, it } from 'vitest';
import type { Api } from '../support/api.ts';
import { launchChromium, openTab, signIn } from '../support/browser.ts';
import { endlessJob, qasm, sampler, sweepJob, THREE } from '../support/jobs.ts';
import { keyFor } from '../support/projects.ts';
import { Yard } from '../support/shotyard.ts';
import { dataOf, figure, shapesOf } from './figures.ts';

const MARKUP = '<img src=x onerror=alert(1)><b>';

const yard = new Yard();
let api: Api, browser: Browser, page: Page, faults: string[];
beforeAll(async () => {
  [[api], browser] = await Promise.all([yard.listen('serve'), launchChromium()]);
  ({ page, faults } = await signIn(browser, api));
});
afterEach(() => expect(faults.splice(0)).toEqual([]));
afterAll(() => Promise.all([browser.close(), yard.close()]));

const visit = (place: string, tab = page) => tab.goto(`${api.url}/#/${place}`);
const see = (text: string | RegExp, tab = page) => tab.getByText(text).first().waitFor();
const press = (name: string, tab = page) => tab.getByRole('button', { name, exact: true }).click();
const status = (name: string) =>
  page.getByRole('status').getByText(name, { exact: true }).waitFor();

describe('signing in', () => {
  it('refuses a wrong key, and asks again once a key is revoked', async () => {
    const { page: tab } = await openTab(browser, api.url);
    await tab.getByLabel('API key').fill('wrong');
    await press('Sign in', tab);
    expect(await tab.getByRole('alert').textContent()).toContain('unknown');
    const { id, key } = await api.json('POST', '/v1/keys', { project: 'brief' });
    await tab.getByLabel('API key').fill(key);
    await press('Sign in', tab);
    await see('No jobs yet', tab);
    await api.ok('DELETE', `/v1/keys/${id}`);
    await see('has been revoked', tab);
    expect(await tab.evaluate(() => JSON.stringify([sessionStorage, localStorage]))).not.toContain(
      key,
    );
    await tab.close();
  });

  it("shows a reader its own project's empty pages, and says what it may not do", async () => {
    const { page: tab } = await signIn(browser, await keyFor(api, 'guests', 'reader'));
    const texts = {
      campaigns: 'No campaigns yet',
      devices: 'No device is connected',
      workers: "Only an administrator's key",
      usage: 'None in',
      'jobs/absent': 'There is no job "absent"',
      elsewhere: 'There is no such page',
    };
    for (const [place, text] of Object.entries(texts))
      await visit(place, tab).then(() => see(text, tab));
    await visit('new', tab);
    await press('Submit', tab);
    await see('may only read', tab);
    await tab.close();
  });
});

describe('jobs', () => {
  it('follows the shards as they finish', async () => {
    const { id } = await api.submit(sweepJob(4000));
    await visit(`jobs/${id}`);
    const done = async () =>
      Number(await page.getByRole('progressbar').getAttribute('aria-valuenow'));
    await expect.poll(done, { timeout: 60_000 }).toBeGreaterThan(0);
    await expect.poll(done, { timeout: 60_000 }).toBeGreaterThan(await done());
    await press('Cancel');
    await status('cancelled');
    const { progress } = await api.job(id);
    expect(await page.locator('.shards .done').count()).toBe(progress.done);
  });

  it('retries a job, and shows why it failed', async () => {
    const { id } = await api.submit(endlessJob({ maxSeconds: 3 }));
    await api.ok('POST', `/v1/jobs/${id}/cancel`);
    await visit(`jobs/${id}`);
    await press('Retry');
    await status('failed');
    expect(await page.getByRole('alert').textContent()).toContain('time-limit');
  });

  it('filters and pages the list, and shows a new job by itself', async () => {
    for (let i = 0; i < 51; i++) await api.submit(sampler(THREE, { tags: ['many & more'] }));
    const rows = () => page.locator('tbody tr').count();
    await visit('jobs');
    await page.getByLabel('Tag').fill('many & more');
    await page.keyboard.press('Enter');
    await page.waitForURL(/tag=/);
    await page.getByRole('link', { name: 'Older' }).click();
    await expect.poll(rows).toBe(1);
    await page.getByLabel('Status').selectOption('cancelled');
    await see('No job fits');
    const { id } = await api.submit(endlessJob({ tags: ['many & more'] }));
    await api.ok('POST', `/v1/jobs/${id}/cancel`);
    await see(id.slice(0, 8));
  });

  it('keeps what it has shown through an outage, and recovers by itself', async () => {
    await visit('workers');
    await see('Steps in hand');
    await page.context().setOffline(true);
    await see('may be out of date');
    expect(await page.locator('tbody tr').count()).toBe(1);
    await page.context().setOffline(false);
    await page.getByRole('alert').waitFor({ state: 'detached' });
  });
});

describe('the form', () => {
  async function submit(text: string): Promise<void> {
    await visit('new');
    await page.getByRole('textbox').fill(text);
    await press('Submit');
  }

  it('marks the line of a fault in a circuit, and selects it', async () => {
    await submit(
      'program: sampler\ninput:\n  pubs:\n    - circuit: |\n        OPENQASM 3;\n        qubit q;\n        nogate q;\n',
    );
    await press('Line 7');
    expect(await page.locator('.gutter .wrong').allTextContents()).toEqual(['7']);
    const selected = await page
      .getByRole('textbox')
      .evaluate((area) => area.value.slice(area.selectionStart, area.selectionEnd));
    expect(selected.trim()).toBe('nogate q;');
  });

  it("gives an example's files to the examples alone", async () => {
    await visit('new');
    const buffer = Buffer.from(
      'program: analyze\ninput: { dataset: { file: parts/bell-shadows.txt } }',
    );
    await page
      .getByLabel('Or open a file')
      .setInputFiles({ name: 'mine.yaml', mimeType: 'text/plain', buffer });
    await expect.poll(() => page.getByRole('textbox').inputValue()).toBe(String(buffer));
    await press('Submit');
    await see('Attach the file "bell-shadows.txt"');
  });

  it('asks for a named file, and reads one in UTF-16', async () => {
    await submit('program: sampler\ninput:\n  pubs:\n    - circuit: { file: in/mine.qasm }\n');
    await see(/Line 4.*Attach the file "mine.qasm"/);
    const buffer = Buffer.from(`\uFEFF${THREE.replaceAll('\n', '\r\n')}`, 'utf16le');
    await page
      .getByLabel('Attach')
      .setInputFiles({ name: 'mine.qasm', mimeType: 'text/plain', buffer });
    await press('Submit');
    expect(await dataOf(page, 'Outcomes')).toEqual([['011', '1024', '1', '0']]);
    await page.getByRole('link', { name: 'Edit a copy' }).click();
    expect(await page.getByRole('textbox').inputValue()).toContain('cx q[0], q[1];');
  });
});

it('pauses, resumes and cancels a campaign', async () => {
  const { id } = await api.json('POST', '/v1/campaigns', {
    template: endlessJob(),
    grid: { seed: [1, 2, 3] },
  });
  await visit(`campaigns/${id}`);
  await see('No values yet');
  for (const [button, after] of Object.entries({
    Pause: 'paused',
    Resume: 'running',
    Cancel: 'incomplete',
  })) {
    await press(button);
    await status(after);
  }
});

it("draws a device's couplings, calibration and queue", async () => {
  const calibration = {
    qubits: [{ t1: 8e-5, flip0: 0.01, flip1: 0.03 }, {}, {}, {}],
    gates: [{ gate: 'cx', qubits: [3, 1], error: 0.02 }],
  };
  const couplingMap = [
    [0, 3],
    [1, 3],
    [3, 1],
    [1, 2],
  ];
  const device = {
    description: MARKUP,
    numQubits: 4,
    basisGates: ['u', 'cx'],
    couplingMap,
    calibration,
  };
  await api.ok('PUT', '/v1/devices/rig', { agent: 'a', device });
  const { id } = await api.submit(sampler(THREE, { backend: 'rig' }));
  await visit('devices');
  await page.getByRole('link', { name: 'rig' }).click();
  for (const text of ['80 µs', MARKUP, id.slice(0, 8)]) await see(text);
  expect(await dataOf(page, 'Coupling map')).toEqual([
    ['0', '3', ''],
    ['3', '1', '0.02'],
    ['1', '2', ''],
  ]);
  const places = (await shapesOf(figure(page, 'Coupling map').locator('circle'), 'cx')).flat();
  expect([0, 1, 2, 3].sort((a, b) => places[a] - places[b])).toEqual([0, 3, 1, 2]);
});

it("keeps users' text as text, on pages and in spreadsheets", async () => {
  const circuit = qasm('qubit q; ry(1) q;');
  const template = {
    program: 'estimator',
    tags: [MARKUP],
    input: { pubs: [{ circuit, observables: 'Z' }] },
  };
  const grid = { 'metadata.note': [MARKUP, '=1+1'] };
  const { id } = await api.json('POST', '/v1/campaigns', { name: MARKUP, template, grid });
  await visit(`campaigns/${id}`);
  await figure(page, 'Curves').getByText('=1+1', { exact: true }).waitFor();
  await figure(page, 'Curves').getByText(MARKUP, { exact: true }).waitFor();
  expect((await dataOf(page, 'Curves')).map(([, x]) => x)).toEqual([MARKUP, "'=1+1"]);
  expect(await page.getByRole('heading', { level: 1 }).textContent()).toBe(MARKUP);
  await visit(`jobs?campaign=${id}`);
  await page.getByRole('link', { name: MARKUP }).first().waitFor();
  expect(await page.locator('main img, main b').count()).toBe(0);
});

it('is served under a policy that lets no text become markup', async () => {
  const { page: tab } = await openTab(browser, api.url);
  await expect(tab.evaluate('document.body.innerHTML = "<b>"')).rejects.toThrow('TrustedHTML');
  const policy = (await fetch(api.url)).headers.get('content-security-policy');
  expect(policy).toMatch(/^default-src 'none'/);
  expect(policy).not.toMatch(/unsafe|\*|http/);
  await tab.close();
});

it('goes from signing in to a result by the keyboard alone', async () => {
  const { page: tab } = await openTab(browser, api.url);
  const reach = async (text: string) => {
    await see(text, tab);
    for (
      let presses = 0;
      (await tab.evaluate('document.activeElement.textContent')) !== text;
      presses++
    ) {
      expect(presses).toBeLessThan(20);
      await tab.keyboard.press('Tab');
    }
    await tab.keyboard.press('Enter');
  };
  await tab.locator('input:focus').waitFor();
  await tab.keyboard.type(`${api.key}\n`);
  await reach('New job');
  await reach('Submit');
  await figure(tab, 'Expectation values').waitFor();
  await tab.close();
});

it("follows the system's theme until one is chosen, and fits a phone", async () => {
  const viewport = { width: 380, height: 700 };
  const { page: tab } = await signIn(browser, api, { colorScheme: 'dark', viewport });
  const brightness = async () =>
    Number(/\d+/.exec(await tab.evaluate('getComputedStyle(document.body).backgroundColor'))![0]);
  expect(await brightness()).toBeLessThan(50);
  await tab.getByLabel('Theme').selectOption('light');
  await tab.reload();
  await tab.locator('tbody tr').first().waitFor();
  expect(await brightness()).toBeGreaterThan(200);
  expect(await tab.evaluate('document.documentElement.scrollWidth')).toBe(viewport.width);
  await tab.close();
});
