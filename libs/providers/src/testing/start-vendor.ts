import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer, type IncomingMessage } from 'node:http';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { ZodError } from 'zod';
import { loadProviders } from '../load-providers.ts';
import type { ProviderDevice } from '../provider.ts';
import { aqtDialect } from './aqt-dialect.ts';
import { Accounts, type Step, type VendorOptions } from './dialect.ts';
import { Faults, type Answer } from './faults.ts';
import { ibmDialect } from './ibm-dialect.ts';
import { ionqDialect } from './ionq-dialect.ts';
import { iqmDialect } from './iqm-dialect.ts';
import { demand, Machine, Refusal } from './machine.ts';

const DIALECTS = { aqt: aqtDialect, ionq: ionqDialect, ibm: ibmDialect, iqm: iqmDialect };
export type VendorName = keyof typeof DIALECTS;
export const VENDOR_NAMES = Object.keys(DIALECTS) as VendorName[];

export interface StandIn {
  /** Of the backend. */
  readonly name: string;
  readonly origin: string;
  /** Its item of `devices` in the operator's file. */
  readonly entry: Record<string, unknown>;
  /** Its credentials, and `SHOTYARD_PROVIDERS` for a file that has this entry alone. */
  readonly environment: Record<string, string>;
  /** Its `counts` and `jobs`; `pause`, `resume`, `failNext` and `isOnline`. */
  readonly machine: Machine;
  readonly faults: Faults;
  readonly accounts: Accounts;
  /** How many requests of each step have come in. */
  readonly requests: Record<Step, number>;
  /** Filled if `record` is set. */
  readonly exchanges: { step: Step; path: string; request: string; answer: unknown }[];
  /** A new adapter, as a worker would load it. */
  device(): ProviderDevice;
  close(): Promise<void>;
}

function bodyOf(request: IncomingMessage, content: string): unknown {
  const type = request.headers['content-type'] ?? '';
  if (type.startsWith('application/json')) return JSON.parse(content);
  return Object.fromEntries(new URLSearchParams(content));
}

function answerOf(act: () => unknown): Answer {
  try {
    const body = act();
    return { status: body === undefined ? 204 : 200, body };
  } catch (error) {
    const status = error instanceof Refusal ? error.status : error instanceof ZodError ? 422 : 500;
    return { status, body: { message: (error as Error).message } };
  }
}

/** A server on loopback that speaks a vendor's API, and simulates the payloads that it is sent. */
export async function startVendor(
  vendor: VendorName,
  options: VendorOptions = {},
): Promise<StandIn> {
  const { name = vendor, numQubits = 6, seed = 1 } = options;
  const machine = new Machine(numQubits, { ...DIALECTS[vendor].limits, ...options.limits }, seed);
  const [accounts, faults] = [new Accounts(), new Faults()];
  const requests = { token: 0, describe: 0, submit: 0, find: 0, poll: 0, result: 0, cancel: 0 };
  const exchanges: StandIn['exchanges'] = [];

  // An idle connection is closed by its client, so that no request meets one that is closing.
  const server = createServer({ keepAliveTimeout: 0 }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const api = DIALECTS[vendor].open({ machine, accounts, options, origin });

  async function serve(request: IncomingMessage): Promise<Answer | 'drop'> {
    const { pathname: path, searchParams: query } = new URL(request.url!, origin);
    const match = (pattern: string): string[] | undefined =>
      new RegExp(`^${pattern}$`).exec(`${request.method} ${path}`)?.slice(1);
    const content = await text(request);
    const body = bodyOf(request, content);
    const found = api.routes.find(([, pattern]) => match(pattern));
    if (!found) return { status: 404, body: { message: 'No such route.' } };
    const [step, pattern, act] = found;
    requests[step]++;

    const { moment, fault } = faults.take(step) ?? {};
    const isGone = (): boolean => request.socket.destroyed;
    const early = moment === 'before' && (await fault!({ isGone }));
    if (early) return early;
    const answer = answerOf(() => {
      // It repeats the header, as a careless server might.
      const refusal = `Not authorized: ${request.headers.authorization}`;
      demand(step === 'token' || api.isAuthorized(request.headers), refusal, 401);
      return act({ parts: match(pattern)!.map(decodeURIComponent), query, body, content });
    });
    if (options.record) exchanges.push({ step, path, request: content, answer: answer.body });
    return (moment === 'after' && (await fault!({ answer, isGone }))) || answer;
  }

  server.on('request', async (request, response) => {
    const answer = await serve(request).catch(() => 'drop' as const);
    if (answer === 'drop') return request.socket.destroy();
    response.writeHead(answer.status, { 'content-type': 'application/json', ...answer.headers });
    response.end(typeof answer.body === 'string' ? answer.body : JSON.stringify(answer.body));
  });

  const variableOf = (key: string): string =>
    `STAND_IN_${name}_${key}`.toUpperCase().replaceAll('-', '_');
  const keys = Object.keys(api.secrets);
  const variables = Object.fromEntries(keys.map((key) => [key, variableOf(key)]));
  const entry = { name, vendor, ...api.entry, variables, pollSeconds: 0.01, ...options.entry };
  const directory = mkdtempSync(join(tmpdir(), 'shotyard-vendor-'));
  const environment = {
    ...Object.fromEntries(keys.map((key) => [variableOf(key), api.secrets[key]])),
    SHOTYARD_PROVIDERS: join(directory, 'providers.json'),
    SHOTYARD_LOOPBACK_ONLY: '1',
  };
  writeFileSync(environment.SHOTYARD_PROVIDERS, JSON.stringify({ devices: [entry] }));

  return {
    ...{ name, origin, entry, environment, machine, faults, accounts, requests, exchanges },
    device: () => loadProviders(environment)[0],
    async close() {
      rmSync(directory, { recursive: true, force: true });
      const closed = new Promise((resolve) => server.close(resolve));
      server.closeAllConnections();
      await closed;
    },
  };
}

/** The environment of a worker that has all of these. Its file lasts as long as the first does. */
export function environmentOf(standIns: readonly StandIn[]): Record<string, string> {
  const file = `${standIns[0].environment.SHOTYARD_PROVIDERS}.all.json`;
  writeFileSync(file, JSON.stringify({ devices: standIns.map(({ entry }) => entry) }));
  const environments = standIns.map(({ environment }) => environment);
  return Object.assign({}, ...environments, { SHOTYARD_PROVIDERS: file });
}
