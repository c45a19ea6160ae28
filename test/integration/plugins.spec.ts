import { cpSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { parse } from 'yaml';
import type { Api } from '../support/api.ts';
import { estimator, qasm, sampler, THREE } from '../support/jobs.ts';
import { PATIENTLY, Yard } from '../support/shotyard.ts';

const yard = new Yard();
let api: Api;

function plugin(name: string, text: string) {
  writeFileSync(join(yard.folder, name), text);
  return join(yard.folder, name);
}

/** Reads the angle of its one gate as a chance, unless it is told to answer otherwise. */
const COIN = `export default [{
  name: 'coin', description: '', maxQubits: 1, gates: ['rx'], maxShots: 300,
  options: { answer: { type: 'string' } },
  async sample({ operations: [{ params: [angle] }] }, { shots, options, random }) {
    if (shots > 300 || options.answer === 'throw') throw new Error('out of order');
    const toss = () => (random() < Math.sin(angle / 2) ** 2 ? '1' : '0');
    return Array.from({ length: shots }, () => options.answer ?? toss());
  },
}];`;

beforeAll(async () => {
  cpSync('examples/classical-logic', join(yard.folder, 'logic'), { recursive: true });
  const plugins = [join(yard.folder, 'logic/index.js'), plugin('coin.mjs', COIN)];
  yard.environment.SHOTYARD_PLUGINS = plugins.join(', ');
  yard.environment.SHOTYARD_SYNTHESIS = resolve('examples/line-toffoli/index.js');
  [api] = await yard.listen('gateway');
});
afterAll(() => yard.close());

const logic = { backend: 'classical-logic' };
const refusal = async (job: object) => (await api.send('POST', '/v1/jobs', job)).json();

it('keeps a job for a worker that has its plugin', async () => {
  const adder = readFileSync('examples/classical-logic/adder.qasm', 'utf8');
  const plain = yard.start(['worker'], { SHOTYARD_PLUGINS: '' });
  const { id } = await api.submit(sampler(adder, logic));
  await expect
    .poll(async () => (await api.job(id)).waitingFor, PATIENTLY)
    .toBe('a worker with the backend "classical-logic"');
  await Promise.all([yard.worker(), plain.stop()]);
  await api.ended(id);
  const { counts } = JSON.parse(String(await api.bytes(id))).pubs[0];
  expect(counts).toEqual([{ [(2 ** 40 + 8).toString(2)]: 1024 }]);
});

it('lists the backend, and never chooses it unasked', async () => {
  expect(await api.json('GET', '/v1/backends/classical-logic')).toMatchObject({
    state: 'online',
    abilities: { gates: ['x', 'cx', 'ccx'], noise: false },
  });
  expect((await api.submit(sampler(THREE))).backendChoices[0].backend).not.toBe(logic.backend);
});

it('runs other gates through their definitions, in both programs', async () => {
  const gates = 'qubit[4] q; reset q; x q[0]; swap q[0], q[1]; x q[2]; cswap q[1], q[2], q[3];';
  const measured = qasm(`${gates} bit a; bit[3] b; a = measure q[3]; b[2] = measure q[1];`);
  expect((await api.run(sampler(measured, logic))).pubs[0].counts).toEqual([{ '100 1': 1024 }]);
  const pub = { circuit: qasm(gates), observables: ['IIIZ', 'IIZI', 'ZIZI'] };
  expect((await api.run(estimator(pub, logic))).pubs[0].evs).toEqual([1, -1, 1]);
});

it('refuses what the plugin cannot do', async () => {
  const noise = { readout: [{ flip0: 0.1, flip1: 0 }] };
  const hadamard = qasm('qubit q; bit c; h q; c = measure q;');
  expect((await refusal(sampler(hadamard, logic))).detail).toMatch(/has only x, cx, ccx/);
  expect((await refusal(sampler(THREE, { ...logic, noise }))).detail).toMatch(
    /cannot apply the "noise"/,
  );
  expect((await refusal(sampler(THREE, { backend: 'coin' }))).detail).toMatch(/has only rx/);
});

it('hands over angles, options and seeded chance, and checks the answer', async () => {
  const toss = (backendOptions = {}) =>
    sampler(qasm('qubit q; bit c; rx(1) q; c = measure q;'), {
      backend: 'coin',
      seed: 2,
      backendOptions,
    });
  const { pubs } = await api.run(toss());
  const p = Math.sin(0.5) ** 2;
  expect(Math.abs(pubs[0].counts[0][1] - 1024 * p)).toBeLessThan(4 * Math.sqrt(1024 * p * (1 - p)));
  expect(await api.run(toss())).toEqual({ pubs });
  expect((await refusal(toss({ answer: 1 }))).errors[0].path).toBe('backendOptions.answer');
  for (const [answer, words] of [
    ['throw', 'out of order'],
    ['01', 'not a string of 1 bits'],
  ]) {
    const { error } = await api.ended((await api.submit(toss({ answer }))).id);
    expect(error).toEqual({ code: 'backend-error', message: expect.stringContaining(words) });
  }
});

it('loads no code that a job names', async () => {
  const mark = join(yard.folder, 'loaded');
  const text = `import fs from 'node:fs'; fs.writeFileSync(${JSON.stringify(mark)}, '');`;
  const backend = plugin('unlisted.mjs', text);
  expect((await refusal(sampler(THREE, { backend }))).detail).toMatch(/Unknown backend/);
  expect(existsSync(mark)).toBe(false);
});

it("compiles the example's job with its synthesis plugin", async () => {
  const { id } = await api.submit(parse(readFileSync('examples/line-toffoli/job.yaml', 'utf8')));
  await api.ended(id);
  expect(JSON.parse(String(await api.bytes(id))).twoQubitGates).toBe(8);
});

it.each([
  ['no-such-package', /no-such-package of SHOTYARD_PLUGINS/],
  [plugin('typo.mjs', COIN.replace("'rx'", "'rxz'")), /gates\[0\].*rxz/],
  [plugin('taken.mjs', COIN.replace("'coin'", "'mps'")), /the name "mps" is taken/],
])('does not start with the faulty plugin of case %#', async (SHOTYARD_PLUGINS, message) => {
  const outcome = await yard.start(['worker'], { SHOTYARD_PLUGINS }).ended;
  expect(outcome).toMatchObject({ status: 1, stderr: expect.stringMatching(message) });
});
