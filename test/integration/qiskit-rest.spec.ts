import { afterAll, beforeAll, expect, it } from 'vitest';
import type { Api } from '../support/api.ts';
import { Yard } from '../support/shotyard.ts';

const JOBS = '/qiskit/api/v1/jobs';
/** IBM's examples declare registers in the old way. */
const TURNED =
  'OPENQASM 3.0; include "stdgates.inc"; input float a; qreg q[3]; ry(a) q[0]; x q[2];';
const MEASURED = `${TURNED} creg c[3]; c = measure q;`;

const yard = new Yard();
let api: Api;

beforeAll(async () => {
  [api] = await yard.listen('serve', '--workers', '1');
});
afterAll(() => yard.close());

const bodyOf = (program_id: string, ...pubs: unknown[]): object => ({
  program_id,
  backend: 'statevector',
  params: { pubs, options: {}, version: 2 },
});

async function resultOf(id: string): Promise<unknown> {
  await api.ended(id);
  return api.json('GET', `${JOBS}/${id}/results`);
}

it('samples an OpenQASM PUB, and gives its params back', async () => {
  const pub = [MEASURED, { a: [0, Math.PI] }, 1];
  const { id } = await api.json('POST', JOBS, bodyOf('sampler', pub));
  expect(await resultOf(id)).toEqual({
    results: [
      {
        data: { c: { samples: [['0x4'], ['0x5']], num_bits: 3 } },
        metadata: { shots: 1, circuit_metadata: {} },
      },
    ],
    metadata: { version: 2 },
  });
  const job = await api.json('GET', `${JOBS}/${id}?exclude_params=false`);
  expect(job).toMatchObject({ params: { pubs: [pub], options: {}, version: 2 } });
});

it('estimates an OpenQASM PUB', async () => {
  const pub = [TURNED, { IIX: 2, ZII: 0.5 }, [0.3]];
  const { id } = await api.json('POST', JOBS, bodyOf('estimator', pub));
  expect(await resultOf(id)).toMatchObject({
    results: [{ data: { evs: expect.closeTo(2 * Math.sin(0.3) - 0.5, 12), stds: 0 } }],
  });
});

it('names the PUB and the line of a fault', async () => {
  const body = bodyOf('sampler', [MEASURED, [0]], [`${MEASURED}\nnope q[0];`, [0]]);
  const response = await api.send('POST', JOBS, body);
  expect(response.status).toBe(400);
  expect(await response.text()).toContain('params.pubs[1].circuit, line 2');
});

it('gives the result of a job from /v1 in the tagged form', async () => {
  const input = { pubs: [{ circuit: TURNED, observables: ['IIZ', 'ZII'], parameters: [1] }] };
  const { id } = await api.submit({ program: 'estimator', input });
  const data = { __type__: 'DataBin', __value__: { shape: [2] } };
  expect(await resultOf(id)).toMatchObject({
    __value__: { pub_results: [{ __value__: { data } }] },
  });
});
