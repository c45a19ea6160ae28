import { request } from 'node:http';
import { json } from 'node:stream/consumers';
import { LIMITS, problemSchema } from '@shotyard/contracts';
import { afterAll, beforeAll, expect, it } from 'vitest';
import type { Api } from '../support/api.ts';
import { BELL, estimator, qasm, sampler, THREE } from '../support/jobs.ts';
import { Yard } from '../support/shotyard.ts';

const yard = new Yard();
let api: Api;
beforeAll(async () => void ([api] = await yard.listen('serve', '--workers', '1')));
afterAll(() => yard.close());

const PUB = 'input.pubs[0]';
const circuit = qasm('input float t; qubit[2] q; ry(t) q[0];');
const estimate = (pub: object) =>
  estimator({ circuit, observables: 'ZZ', parameters: [1], ...pub });
const sample = (input: object) => ({
  program: 'sampler',
  input: { pubs: [{ circuit: BELL }], ...input },
});
const doublings = Array.from({ length: 40 }, (_, i) => `gate g${i + 1} a { g${i} a; g${i} a; }`);
const entangled = (width: number) =>
  qasm(`qubit[${width}] q; bit[${width}] c;
    for int l in [1:40] { ry(0.3) q; for int i in [1:${width - 1}] { cx q[i - 1], q[i]; } }
    c = measure q;`);

const CASES: [string, unknown, string, RegExp, object?][] = [
  ['an empty body', '', '', /not valid JSON/],
  ['broken JSON', '{"program":\n  sampler}', '', /not valid JSON/, { line: 2, column: 3 }],
  ['a key given twice', '{"seed": 1, "seed": 2}', '', /twice/, { line: 1, column: 13 }],
  ['deep nesting', '['.repeat(100_000), '', /more than 64 deep/],
  ['binary data', new Uint8Array([0x50, 0x4b, 3, 4, 0, 0, 0, 0]), '', /binary/],
  ['an unknown key', sampler(BELL, { sead: 1 }), 'sead', /Did you mean "seed"/],
  ['an unknown program', { program: 'samplr', input: {} }, 'program', /"sampler"/],
  ['an unknown backend', sampler(BELL, { backend: 'statevecter' }), 'backend', /"statevector"/],
  ['a NUL in a tag', sampler(BELL, { tags: ['a\0'] }), 'tags[0]', /NUL/],
  ['an unknown stored circuit', sampler({ id: 'no\0ne' }), `${PUB}.circuit.id`, /circuit/],
  ['a wrong width', estimate({ observables: 'ZZZ' }), `${PUB}.observables`, /3.*2/],
  [
    'a non-Hermitian sum',
    estimate({ observables: { ZZ: [0, 1] } }),
    `${PUB}.observables`,
    /Hermitian/,
  ],
  ['a missing parameter', estimate({ parameters: {} }), `${PUB}.parameters`, /"t"/],
  [
    'shapes that do not broadcast',
    estimate({ observables: ['ZZ', 'XX'], parameters: { t: [1, 2, 3] } }),
    PUB,
    /broadcast/,
  ],
  ['no measurement', sampler(qasm('qubit q; h q;')), `${PUB}.circuit`, /measure/],
  [
    'a fault in circuit text',
    sampler(qasm('qubit[2] q;\n  hh q[0];')),
    `${PUB}.circuit`,
    /hh/,
    { line: 3, column: 3 },
  ],
  ['too wide a circuit', sampler(entangled(50)), `${PUB}.circuit`, /16 PiB/],
  [
    'forty doublings of a gate',
    sampler(
      qasm(`gate g0 a { x a; } ${doublings.join(' ')} qubit q; bit c; g40 q; c = measure q;`),
    ),
    `${PUB}.circuit`,
    /5,?000,?000/,
    { line: 2 },
  ],
  ['too many shots', sample({ shots: LIMITS.shots + 1 }), 'input.shots', /100,?000,?000/],
  [
    'too large a result',
    sample({ pubs: Array(100).fill({ circuit: BELL }), shots: LIMITS.shots }),
    'input',
    /1 GiB/,
  ],
];

it.each(CASES)('refuses %s, and queues nothing', async (_, body, path, message, position) => {
  const response = await api.send('POST', '/v1/jobs', body);
  expect(response.status).toBe(400);
  expect(response.headers.get('content-type')).toMatch(/^application\/problem\+json/);
  const [error] = problemSchema.parse(await response.json()).errors!;
  expect(error).toMatchObject({ message: expect.stringMatching(message), ...position });
  expect(path ? error.path.slice(0, path.length) : error.path).toBe(path);
  expect((await api.json('GET', '/v1/jobs')).items).toEqual([]);
});

it.each([
  ['/v1/jobs?statos=queued', 400, /Did you mean "status"/],
  ['/v1/jobs?tag=%00', 400, /NUL/],
  ['/v1/jobs/x?wait=61', 400, /wait.*60/],
  ['/v1/jobs/x/result?format=xml', 400, /format.*csv/],
  ['/v1/jobs/%00', 400, /NUL/],
  ['/v1/jobs/%zz', 400, /url/i],
  ['/v1/jobs/x/events', 404, /no job "x"/],
  ['/v1/nothing', 404, /nothing/],
])('answers GET %s with a problem document', async (path, status, detail) => {
  expect(problemSchema.parse(await (await api.send('GET', path)).json())).toMatchObject({
    status,
    detail: expect.stringMatching(detail),
  });
});

it('refuses too large a body before it is sent', async () => {
  const headers = {
    authorization: `Bearer ${api.key}`,
    'content-type': 'application/json',
    'content-length': LIMITS.bodyBytes + 1,
  };
  const answer = await new Promise((resolve, reject) => {
    const sent = request(`${api.url}/v1/jobs`, { method: 'POST', headers }, (response) =>
      resolve(json(response)),
    );
    sent.on('error', reject).flushHeaders();
  });
  expect(answer).toMatchObject({ status: 413, detail: expect.stringContaining('64 MiB') });
});

it('reads a document as Windows saves it, whatever its content type', async () => {
  const text = `\uFEFF${JSON.stringify(sampler(THREE), null, 2).replaceAll('\n', '\r\n')}`;
  const bodies = [text, Buffer.from(text, 'utf16le'), Buffer.from(text, 'utf16le').swap16()];
  for (const [i, body] of bodies.entries()) {
    const type = { 'content-type': ['application/x-www-form-urlencoded', '', 'json'][i] };
    const { id } = await (await api.send('POST', '/v1/jobs?wait=60', body, type)).json();
    expect(JSON.parse(String(await api.bytes(id))).pubs[0].counts).toEqual([{ '011': 1024 }]);
  }
});
