// A computing process. It answers its worker's orders one at a time, and may be killed at any moment.
import { Worker } from 'node:worker_threads';
import { InputError, JobFailure, messageOf } from '@shotyard/contracts';
import { loadInstalled, takeHardwareShots, type Installed } from '@shotyard/programs';
import type { Failure, Order, ProcessOffer, ReadAnswer, ReadRequest, Reply } from './messages.ts';
import { ReadRequests } from './requests.ts';
import { StoredJob } from './stored-job.ts';

/** The main thread may be inside a kernel for minutes, so another one watches for the worker's death. */
function dieWithParent(): void {
  const watch = `
    const parent = require('node:worker_threads').workerData;
    setInterval(() => process.ppid === parent || process.kill(process.pid, 'SIGKILL'), 250);`;
  new Worker(watch, { eval: true, workerData: process.ppid }).unref();
}

function toFailure(error: unknown): Failure {
  const message = messageOf(error);
  if (error instanceof JobFailure) return { code: error.code, message };
  if (error instanceof InputError) return { code: 'invalid-input', message };
  return { code: 'internal-error', message, stack: error instanceof Error ? error.stack : '' };
}

function send(message: Reply<unknown> | ReadRequest): void {
  process.send?.(message, undefined, undefined, (error) => error && process.exit(1));
}

async function reply(work: () => unknown): Promise<void> {
  let outcome: { answer: unknown } | { failure: Failure };
  try {
    outcome = { answer: await work() };
  } catch (error) {
    outcome = { failure: toFailure(error) };
  }
  send({
    ...outcome,
    residentBytes: process.memoryUsage.rss(),
    hardwareShots: takeHardwareShots(),
  });
}

const requests = new ReadRequests(send);
let installed: Installed;
let job: StoredJob | undefined;

async function obey({ source, call }: Order): Promise<unknown> {
  if (source) {
    job = undefined;
    job = await StoredJob.open(source, requests, installed);
  }
  return job!.answer(call);
}

// These reach the whole process group. The worker decides how long its steps may go on.
process.on('SIGINT', () => undefined);
process.on('SIGTERM', () => undefined);
process.on('disconnect', () => process.exit());
process.on('message', (message: Order | ReadAnswer) => {
  if ('ticket' in message) requests.settle(message);
  else void reply(() => obey(message));
});
dieWithParent();
await reply(async (): Promise<ProcessOffer> => {
  installed = await loadInstalled();
  const { backends } = installed;
  return {
    backends: Object.fromEntries(backends.map((each) => [each.name, each.kernel?.() ?? null])),
    devices: backends.filter(({ kind }) => kind === 'device').map(({ name }) => name),
  };
});
