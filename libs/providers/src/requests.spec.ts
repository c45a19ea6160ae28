import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer, type IncomingHttpHeaders } from 'node:http';
import type { AddressInfo } from 'node:net';
import { inspect } from 'node:util';
import { SetupError, withoutSecrets } from '@shotyard/contracts';
import { afterEach, describe, expect, it, onTestFinished, vi } from 'vitest';
import { whyForbidden } from './http/addresses.ts';
import { retrySeconds } from './http/failures.ts';
import { regionalUrl } from './ibm/ibm.ts';
import { loadProviders } from './load-providers.ts';
import { NotNow, Rejected } from './provider.ts';
import { environmentOf, VENDOR_NAMES } from './testing/start-vendor.ts';
import { runOn } from './testing/trials.ts';
import { withVendor } from './testing/with-vendor.ts';

afterEach(() => void vi.restoreAllMocks());

const errorOf = (promise: Promise<unknown>): Promise<Error> =>
  promise.then(
    () => expect.unreachable(),
    (error: Error) => error,
  );

describe.each(VENDOR_NAMES)('a job at %s', (vendor) => {
  it('waits, is cancelled, fails or completes', async () => {
    const { provider, machine, small } = await withVendor(vendor);
    machine.pause();
    const ids = [];
    for (let i = 0; i < 3; i++) ids.push(await provider.submit(small));
    expect(await provider.poll(ids[0], small)).toEqual({ status: 'pending' });
    await provider.cancel(ids[0]);
    machine.failNext('The laser\0 is\nout.');
    machine.resume();
    for (const id of ids) await provider.cancel(id);
    expect(await Promise.all(ids.map((id) => provider.poll(id, small)))).toEqual([
      { status: 'cancelled' },
      { status: 'failed', message: 'The laser is out.' },
      { status: 'completed', shots: [['01', '01']], rebuilt: false },
    ]);
    expect(machine.counts).toMatchObject({ jobs: 1, shots: 2, cancellations: 1 });
  });

  it('is said not to exist only when that is certain, and is never sent twice', async () => {
    const { provider, machine, faults, small, requests } = await withVendor(vendor);
    const kindOf = async (): Promise<string> => (await errorOf(provider.submit(small))).name;

    faults.answer('submit', 'before', { status: 429, headers: { 'retry-after': '7' } });
    expect(await errorOf(provider.submit(small))).toMatchObject({ name: 'NotNow', seconds: 7 });
    for (const status of [400, 403, 422]) {
      faults.answer('submit', 'before', { status });
      expect(await kindOf()).toBe('Rejected');
    }
    expect(machine.counts.accepted).toBe(0);

    for (const status of [200, 303, 408, 409, 500, 503]) {
      faults.answer('submit', 'after', { status, headers: { location: '/' }, body: '<html>' });
      expect(await kindOf()).toBe('Error');
    }
    faults.drop('submit', 'after');
    expect(await kindOf()).toBe('Error');
    faults.alter('submit', () => ({}));
    expect(await kindOf()).toBe('Malformed');
    expect([requests.submit, machine.counts.accepted]).toEqual([12, 8]);
  });

  it('keeps its credentials out of errors', async () => {
    const { provider, accounts, faults, small } = await withVendor(vendor);
    const secrets = [accounts.key, ...accounts.tokens];
    // The first lies where a long message is cut.
    for (const padding of ['x'.repeat(440), '']) {
      faults.answer('submit', 'before', { status: 400, body: padding + secrets.join(' ') });
      const shown = inspect(await errorOf(provider.submit(small)));
      for (const secret of secrets) expect(shown).not.toContain(secret.slice(0, 8));
    }
    expect(withoutSecrets(accounts.key)).toBe('***');
  });
});

describe('a submission without an answer', () => {
  it('has not left if the connection is refused', async () => {
    const opened = await withVendor('iqm');
    vi.spyOn(globalThis, 'fetch').mockRejectedValue(
      new TypeError('fetch failed', {
        cause: new AggregateError([Object.assign(new Error('refused'), { syscall: 'connect' })]),
      }),
    );
    await expect(opened.provider.submit(opened.small)).rejects.toThrow(NotNow);
  });

  it('has not left if the vendor has stopped listening', async () => {
    const opened = await withVendor('aqt');
    await opened.close();
    // The first try may still meet the old connection.
    await errorOf(opened.provider.describe());
    await expect(opened.provider.submit(opened.small)).rejects.toThrow(NotNow);
  });

  it('is uncertain when its time runs out', async () => {
    const { provider, faults, small, machine } = await withVendor('iqm');
    const clock = new AbortController();
    const timeout = vi.spyOn(AbortSignal, 'timeout').mockReturnValue(clock.signal);
    const hold = faults.hold('submit', 'after');
    const failure = errorOf(provider.submit(small));
    await hold.reached;
    clock.abort(new Error('Too late.'));
    expect(await failure).toMatchObject({ name: 'Error', message: expect.stringMatching(/late/) });
    expect(timeout).toHaveBeenCalledExactlyOnceWith(60_000);
    expect(machine.counts.jobs).toBe(1);
  });

  it.each(['ibm', 'ionq'] as const)('is found at %s, behind later jobs', async (vendor) => {
    const { provider, faults, small, machine } = await withVendor(vendor);
    const since = new Date();
    expect(await provider.find!(small.label, since)).toBeUndefined();
    faults.drop('submit', 'after');
    await errorOf(provider.submit(small));
    const [{ id, experiments }] = machine.jobs.values();
    for (let i = 0; i < 30; i++) machine.accept(`other-${i}`, experiments);
    expect(await provider.find!(small.label, since)).toBe(id);
    expect(await provider.find!('absent', since)).toBeUndefined();
    faults.alter('find', () => ({}));
    await expect(provider.find!(small.label, since)).rejects.toThrow(/unexpected answer/);
  });

  it("ends a search of IonQ's list early only if it runs from new to old", async () => {
    const { provider, faults, small } = await withVendor('ionq');
    const id = await provider.submit(small);
    const page =
      (...years: number[]) =>
      () => ({
        jobs: years.map((year) => ({
          id: 'old',
          name: null,
          submitted_at: `${year}-01-01T00:00:00Z`,
        })),
        next: id,
      });
    faults.alter('find', page(2020, 2021));
    expect(await provider.find!(small.label, new Date())).toBe(id);
    faults.alter('find', page(2021, 2020));
    expect(await provider.find!(small.label, new Date())).toBeUndefined();
  });
});

describe.each(['ibm', 'aqt'] as const)('a token from %s', (vendor) => {
  it('is kept, and renewed when it is old or refused', async () => {
    const opened = await withVendor(vendor, { clientCredentials: true });
    const { provider, small, requests, accounts, machine, faults } = opened;
    await runOn(provider, small);
    expect(requests.token).toBe(1);
    accounts.tokens.clear();
    await runOn(provider, small);
    expect([requests.token, machine.counts.accepted]).toEqual([2, 2]);

    vi.spyOn(Date, 'now').mockReturnValue(Date.now() + 3_000_000);
    faults.answer('token', 'before', { status: 500 });
    await expect(provider.submit(small)).rejects.toThrow(NotNow);
    await Promise.all([provider.describe(), provider.describe()]);
    expect([requests.token, machine.counts.accepted]).toEqual([4, 2]);
  });

  it('is refused for a wrong key, which is not shown', async () => {
    const { environment, accounts, small } = await withVendor(vendor, { clientCredentials: true });
    const wrong = JSON.parse(JSON.stringify(environment).replace(accounts.key, 'not-the-key'));
    const error = await errorOf(loadProviders(wrong)[0].provider.submit(small));
    expect(error).toBeInstanceOf(Rejected);
    expect(inspect(error)).not.toContain('not-the-key');
  });
});

describe('addresses', () => {
  it('shows no credential to another origin', async () => {
    const seen: IncomingHttpHeaders[] = [];
    const storage = createServer((request, response) => {
      seen.push(request.headers);
      response.writeHead(200, { connection: 'close' }).end('[2, 3]');
    }).listen(0, '127.0.0.1');
    onTestFinished(() => void storage.close());
    await once(storage, 'listening');
    const url = `http://127.0.0.1:${(storage.address() as AddressInfo).port}/shots`;
    const { provider, faults, small } = await withVendor('ionq');
    const redirect = { status: 307, headers: { location: url } };

    faults.answer('result', 'before', redirect);
    expect(await runOn(provider, small)).toMatchObject({ shots: [['10', '11']] });
    faults.alter<object>('poll', (job) => ({ ...job, results: { shots: { url } } }));
    expect(await runOn(provider, small)).toMatchObject({ shots: [['10', '11']] });
    faults.answer('submit', 'before', redirect);
    await expect(provider.submit(small)).rejects.toThrow(Rejected);
    expect(seen.map(({ authorization }) => authorization)).toEqual([undefined, undefined]);
  });

  it.each(VENDOR_NAMES)("refuses %s's own address in a test run", async (vendor) => {
    const { entry, environment, small } = await withVendor(vendor, { clientCredentials: true });
    const fetch = vi.spyOn(globalThis, 'fetch').mockRejectedValue(new Error('It got through.'));
    const devices = [{ ...entry, url: undefined, tokenUrl: undefined }];
    writeFileSync(environment.SHOTYARD_PROVIDERS, JSON.stringify({ devices }));
    const [{ provider }] = loadProviders({ ...environment, SHOTYARD_LOOPBACK_ONLY: undefined });
    await expect(provider.submit(small)).rejects.toThrow(/SHOTYARD_LOOPBACK_ONLY/);
    expect(fetch).not.toHaveBeenCalled();
  });

  it('tells this machine from any other', () => {
    const isAllowed = (loopbackOnly: boolean) => (url: string) =>
      !whyForbidden(new URL(url), loopbackOnly);
    const local = ['http://127.0.0.1:1', 'http://[::1]:1', 'http://localhost'];
    const remote = ['https://127.0.0.1.example', 'https://localhost.example'];
    const all = [...local, ...remote, 'http://lab.example', 'https://a:b@lab.example', 'file:///a'];
    expect(all.filter(isAllowed(true))).toEqual(local);
    expect(all.filter(isAllowed(false))).toEqual([...local, ...remote]);
  });

  it("follows the region of IBM's instance", () => {
    const hostOf = (region: string): string =>
      new URL(regionalUrl(`crn:v1:bluemix:public:quantum-computing:${region}:a/1:2::`)).host;
    expect(hostOf('eu-de')).toBe('eu-de.quantum.cloud.ibm.com');
    expect(hostOf('us-east')).toBe('quantum.cloud.ibm.com');
  });
});

it('reads Retry-After as seconds or as a date', () => {
  const now = Date.parse('2026-01-15T06:00:00Z');
  const headers = ['12', 'Thu, 15 Jan 2026 06:00:30 GMT', 'Thu, 15 Jan 2026 05:00:00 GMT', 'soon'];
  expect(headers.map((header) => retrySeconds(header, now))).toEqual([12, 30, 0, undefined]);
});

describe("the operator's file", () => {
  it('may be absent, hold several devices, or be YAML in UTF-16', async () => {
    expect(loadProviders({})).toEqual([]);
    const environment = environmentOf([await withVendor('aqt'), await withVendor('ibm')]);
    expect(loadProviders(environment).map(({ name }) => name)).toEqual(['aqt', 'ibm']);
    const text =
      '\ufeffdevices:\r\n  - name: forte\r\n    vendor: ionq\r\n    machine: qpu.forte-1';
    writeFileSync(environment.SHOTYARD_PROVIDERS, text, 'utf16le');
    expect(loadProviders({ ...environment, IONQ_API_KEY: 'a-key-for-ionq\n' })).toMatchObject([
      { name: 'forte', vendor: 'ionq', maxPending: 3, pollSeconds: 2, timeoutSeconds: 60 },
    ]);
  });

  it('names the place of a fault, and never a secret', async () => {
    const { SHOTYARD_PROVIDERS } = (await withVendor('iqm')).environment;
    const environment = { SHOTYARD_PROVIDERS, IQM_TOKEN: 'a-key-for-iqm', BROKEN: 'hunter2\nx' };
    const entry = (more: string): string => `{name: a, vendor: iqm, machine: garnet, ${more}}`;
    const cases: [string, RegExp][] = [
      ['{vendor: ibmq}', /devices\[0\]\.vendor: .*Did you mean "ibm"/],
      [entry('token: hunter2'), /devices\[0\].*token/],
      [entry('variables: {token: hunter2}'), /devices\[0\]\.variables\.token: Must be the name/],
      [entry('variables: {token: UNSET}'), /devices\[0\]: Set the environment variable UNSET/],
      [entry('variables: {token: BROKEN}'), /BROKEN must be ASCII/],
      [entry('url: "https://me:hunter2@lab.example"'), /devices\[0\]\.url: Must be/],
      [entry('url: "http://lab.example"'), /devices\[0\]\.url: Must be/],
      [entry('limits: {maxShots: 0}'), /devices\[0\]\.limits\.maxShots/],
      [`${entry('')}, ${entry('')}`, /devices\[1\]\.name: An earlier device/],
      ['\n  {token: "hunter2', /line 2/],
    ];
    for (const [entries, message] of cases) {
      writeFileSync(SHOTYARD_PROVIDERS, `devices: [${entries}]`);
      const error = await errorOf((async () => loadProviders(environment))());
      expect(error).toBeInstanceOf(SetupError);
      expect(error.message).toMatch(message);
      expect(error.message).not.toContain('hunter2');
    }
    const missing = { SHOTYARD_PROVIDERS: `${SHOTYARD_PROVIDERS}.gone` };
    expect(() => loadProviders(missing)).toThrow(/^SHOTYARD_PROVIDERS \(.*gone\): ENOENT/);
  });
});
