// Writes test/fixtures/NAME.backup, with a job of every program, and NAME.json, with what was served.
import { chmodSync, readFileSync, writeFileSync } from 'node:fs';
import { packagePath, type Job, type RunPage } from '@shotyard/contracts';
import { PROGRAMS } from '@shotyard/programs';
import { startAgent } from '../test/support/agent.ts';
import { Api } from '../test/support/api.ts';
import { hashOfDownload, type DumpAnswers } from '../test/support/dump.ts';
import { qasm, sampler, THREE } from '../test/support/jobs.ts';
import { Yard } from '../test/support/shotyard.ts';

const name = process.argv[2];
if (!/^dump-\d+$/.test(name)) throw new Error('Name the dump, as in: npm run dump dump-2');
const base = packagePath('test/fixtures', name);

/** Its JSON is large enough to be stored in gzip, and so plain that the dump stays small. */
const WIDE = {
  program: 'sampler',
  input: {
    pubs: [
      {
        circuit: qasm('input float t; qubit q; bit[4000] c; rx(t) q; c[2] = measure q;'),
        parameters: { t: Array.from({ length: 1100 }, (_, i) => (i % 3 === 0 ? Math.PI : 0)) },
      },
    ],
    shots: 1,
  },
};

const CAMPAIGN = {
  name: 'seeds',
  template: sampler(qasm('qubit[2] q; bit[2] c; ry(1) q[0]; x q[1]; c = measure q;')),
  grid: { seed: [1, 2], backend: ['statevector', 'mps'] },
};

async function complete(api: Api, document: object): Promise<Job> {
  const job = await api.ended((await api.submit({ seed: 1, ...document })).id);
  if (job.status !== 'completed') throw new Error(`A job failed: ${JSON.stringify(job)}`);
  return job;
}

/** Gives the paths of the circuit and the campaign. */
async function fill(api: Api): Promise<{ circuit: string; campaign: string }> {
  // An example that reads a dataset gets the first that an earlier one has made.
  let dataset: string | undefined;
  for (const { name: program, example } of PROGRAMS) {
    const input = { ...(example.input as object) };
    if ('dataset' in input) input.dataset = dataset;
    const job = await complete(api, { program, input, noise: example.noise });
    dataset ??= job.datasets[0];
  }
  const circuit = await api.json('POST', '/v1/circuits', { circuit: THREE });
  await complete(api, sampler({ id: circuit.id }, { tags: ['kept'], metadata: { by: 'Zoë\0' } }));
  await complete(api, WIDE);
  await api.ok(
    'POST',
    '/v1/datasets',
    readFileSync(packagePath('examples/parts/bell-shadows.txt')),
  );
  const campaign = await api.json('POST', '/v1/campaigns', CAMPAIGN);
  return { circuit: `/v1/circuits/${circuit.id}`, campaign: `/v1/campaigns/${campaign.id}` };
}

/** Gives the paths of a session, of its job's run, and of the device's calibrations. */
async function fillFromDevice(api: Api): Promise<string[]> {
  const session = await api.json('POST', '/v1/sessions', { backend: 'lab' });
  const input = { pubs: [{ circuit: THREE }], shots: 20 };
  const { id } = await complete(
    api,
    sampler(THREE, { backend: 'lab', session: session.id, input }),
  );
  await api.ok('DELETE', `/v1/sessions/${session.id}`);
  const runs = `/v1/jobs/${id}/runs`;
  const { items } = await api.json<RunPage>('GET', runs);
  return [`/v1/sessions/${session.id}`, `${runs}/${items[0].id}`, '/v1/devices/lab/calibrations'];
}

/** Gives the paths at which the Qiskit client finds the job's inputs and its result. */
async function fillFromQiskit(api: Api): Promise<string[]> {
  const jobs = '/qiskit/api/v1/jobs';
  const params = { pubs: [[THREE, null, 3]], options: {}, version: 2 };
  const { id } = await api.json('POST', jobs, { program_id: 'sampler', backend: 'auto', params });
  await api.ended(id);
  return [`${jobs}/${id}?exclude_params=false`, `${jobs}/${id}/results`];
}

async function record(api: Api): Promise<DumpAnswers> {
  const others = [...(await fillFromDevice(api)), ...(await fillFromQiskit(api))];
  const { circuit, campaign } = await fill(api);
  const list = async (path: string): Promise<Job[]> =>
    (await api.json<{ items: Job[] }>('GET', path)).items;
  const resources = [circuit, campaign, ...others];
  const files = [`${circuit}?format=qasm3`];
  for (const { id } of await list('/v1/jobs')) {
    await api.ended(id);
    resources.push(`/v1/jobs/${id}`);
    for (const format of ['json', 'csv', 'npz']) {
      const path = `/v1/jobs/${id}/result?format=${format}`;
      const response = await api.send('GET', path);
      await response.arrayBuffer();
      if (response.status !== 400) files.push(path);
    }
  }
  for (const { id } of await list('/v1/datasets')) {
    resources.push(`/v1/datasets/${id}`);
    files.push(`/v1/datasets/${id}?format=npz`);
  }
  files.push(`${campaign}/results?format=csv`);
  const answers: DumpAnswers = { key: api.key, resources: {}, files: {} };
  for (const path of resources) answers.resources[path] = await api.json('GET', path);
  for (const path of files) answers.files[path] = await hashOfDownload(api, path);
  return answers;
}

const yard = new Yard();
try {
  const [admin] = await yard.listen('serve', '--workers', '1');
  const { key } = await admin.json<{ key: string }>('POST', '/v1/keys', { project: 'archive' });
  await startAgent(yard, admin);
  const answers = await record(new Api(admin.url, key));
  const { status, stderr } = await yard.run('backup', `${base}.backup`);
  if (status !== 0) throw new Error(stderr);
  chmodSync(`${base}.backup`, 0o644);
  writeFileSync(`${base}.json`, `${JSON.stringify(answers, null, 2)}\n`);
} finally {
  await yard.close();
}
