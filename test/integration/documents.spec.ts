import { afterAll, beforeAll, expect, it } from 'vitest';
import type { Api } from '../support/api.ts';
import { estimator, qasm, sampler, THREE } from '../support/jobs.ts';
import { Yard } from '../support/shotyard.ts';

const yard = new Yard();
let api: Api;
beforeAll(async () => void ([api] = await yard.listen('gateway')));
afterAll(() => yard.close());

async function circuitOf(document: object, index = 0) {
  const { id } = await api.submit(document);
  return api.json('GET', `/v1/jobs/${id}/outline?index=${index}`);
}

it("gives a job's document as it was sent, and a campaign's with its point", async () => {
  const document = sampler(THREE, { metadata: { note: 'é' } });
  const { id } = await api.submit(document);
  expect(await api.json('GET', `/v1/jobs/${id}/document`)).toEqual(document);

  const long = `${THREE} // ${'long '.repeat(100)}`;
  const grid = { 'input.pubs[0].circuit': [long], seed: [5] };
  const campaign = await api.json('POST', '/v1/campaigns', { template: sampler(THREE), grid });
  const { items } = await api.json('GET', `/v1/jobs?campaign=${campaign.id}`);
  expect(await api.json('GET', `/v1/jobs/${items[0].id}/document`)).toEqual(
    sampler(long, { seed: 5 }),
  );
});

it('outlines controls, expressions, layers and blocks', async () => {
  const circuit = qasm(`input float b; input float a; qubit[3] q; bit[2] c;
    negctrl @ crx(2 * a) q[2], q[0], q[1]; barrier q;
    rz(0.5) q[1]; c[1] = measure q[0]; if (c[1]) { ry(b) q[2]; } else { z q[2]; }
    pow(0.5) @ h q[1];`);
  const parameters = { b: [[1], [2]], a: [10, 20, 30] };
  const { outline } = await circuitOf({
    program: 'sampler',
    input: { pubs: [{ circuit, parameters }] },
  });
  expect(outline.operations).toMatchObject([
    { kind: 'gate', name: 'rx', qubits: [2, 0, 1], controls: [0, 1], params: ['2*a'], layer: 0 },
    { kind: 'barrier', layer: null },
    { name: 'rz', qubits: [1], params: [0.5], layer: 1 },
    { kind: 'measure', qubits: [0], bit: 1 },
    { kind: 'block', name: 'if', qubits: [2], params: ['ry', 'else', 'z'] },
    { name: 'h^0.5' },
  ]);
  expect(outline.parameters).toEqual(['a', 'b']);
  expect(outline.sweep).toEqual({
    shape: [2, 3],
    values: [
      [10, 20, 30, 10, 20, 30],
      [1, 1, 1, 2, 2, 2],
    ],
  });
});

it('finds stored circuits and slices, and takes no parameter for a circuit', async () => {
  const { id } = await api.json('POST', '/v1/circuits', { circuit: THREE });
  const pubs = [
    {
      circuit: qasm('input float circuit; qubit q; bit c; rx(circuit) q; c = measure q;'),
      parameters: { circuit: [1] },
    },
    { circuit: { id } },
  ];
  const document = { program: 'sampler', input: { pubs } };
  expect(await circuitOf(document, 1)).toMatchObject({
    count: 2,
    outline: { path: 'input.pubs[1].circuit', numQubits: 3 },
  });
  expect(await circuitOf(document, 2)).toEqual({ count: 2, outline: null });
  const slices = [qasm('qubit q; h q;'), qasm('qubit q; s q;')];
  const { outline } = await circuitOf({ program: 'obp', input: { slices, observables: ['Z'] } }, 1);
  expect(outline).toMatchObject({ path: 'input.slices[1]', operations: [{ name: 's' }] });
});

it('lists the start of a long circuit, and counts all of it', async () => {
  const circuit = qasm('qubit q; for int i in [1:2500] { h q; }');
  const { outline } = await circuitOf(estimator({ circuit, observables: 'Z' }));
  expect([outline.operations.length, outline.numOperations]).toEqual([2000, 2500]);
});
