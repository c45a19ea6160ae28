import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf, SetupError } from '@shotyard/contracts';
import type { Step } from '@shotyard/store';
import { DelayedError, type Job, type Queue } from 'bullmq';
import type { Logger } from 'pino';
import { openQueue, openWorker, type QueueAddress } from './queue-backend.ts';

/** What becomes of a step's entry: it goes, or is handed back for any worker or for another. */
export type Fate = 'done' | 'later' | 'elsewhere';

/** `lost` aborts when the entry's lock has gone. */
export type StepHandler = (step: Step, lost: AbortSignal) => Promise<Fate>;

export interface Consumer {
  /** Takes no more steps, and resolves when those in hand have been dealt with. */
  close(): Promise<void>;
}

const CONNECT_MS = 10_000;
const LATER_MS = 500;
/** Spread out, so that a worker which refuses many steps has time for others, and leaves some about. */
const ELSEWHERE_MS = 5000;
const BATCH = 500;

/** A dead worker's steps return to the queue after the lock's duration and at most two checks. */
const LOCKS = { lockDuration: 8000, lockRenewTime: 2000, stalledInterval: 2000 };

function entryId({ jobId, attempt, stage, index }: Step): string {
  return `${jobId}-${attempt}-${stage}-${index ?? 'advance'}`;
}

/**
 * BullMQ takes lower numbers first. Within one priority, work that finishes a job goes before work
 * that starts another, so that jobs end in order and their `maxSeconds` are not spent waiting.
 */
function rank({ priority, stage, index }: Step): number {
  const kind = stage === 0 ? 3 : index === null ? 1 : 2;
  return 3 * (1000 - priority) + kind;
}

/** Carries steps to workers, at least once each. It holds nothing that the tables do not. */
export class StepQueue {
  readonly #queue: Queue<Step>;
  readonly #address: QueueAddress;
  readonly #log: Logger;
  #lastComplaint = 0;

  private constructor(name: string, address: QueueAddress, log: Logger) {
    this.#queue = openQueue<Step>(name, address);
    this.#address = address;
    this.#log = log;
  }

  static async open(name: string, address: QueueAddress, log: Logger): Promise<StepQueue> {
    const steps = new StepQueue(name, address, log);
    let trouble: unknown = 'no answer';
    const note = (error: unknown): void => void (trouble = error);
    steps.#queue.on('error', note);
    const ready = steps.#queue.waitUntilReady().then(() => true, note);
    if (!(await Promise.race([ready, sleep(CONNECT_MS, false, { ref: false })]))) {
      void steps.close();
      const setting = address.redisUrl ? 'REDIS_URL' : 'DATABASE_URL';
      throw new SetupError(
        `Cannot use the queue: ${messageOf(trouble)}. Check ${setting}, and that the server is up.`,
      );
    }
    steps.#queue.on('error', (error) => steps.#complain(error));
    return steps;
  }

  /** Never fails: the reconciler adds whatever is missed. A step that is there already stays one. */
  async add(steps: readonly Step[]): Promise<void> {
    const entries = steps.map((step) => ({
      name: 'step',
      data: step,
      opts: { jobId: entryId(step), priority: rank(step) },
    }));
    try {
      if (entries.length === 1) {
        await this.#queue.add(entries[0].name, entries[0].data, entries[0].opts);
        return;
      }
      for (let start = 0; start < entries.length; start += BATCH) {
        await this.#queue.addBulk(entries.slice(start, start + BATCH));
      }
    } catch (error) {
      this.#complain(error);
    }
  }

  async consume(concurrency: number, handle: StepHandler): Promise<Consumer> {
    // BullMQ gives a signal only to a processor that declares all three parameters.
    const process = async (entry: Job<Step>, token?: string, lost?: AbortSignal): Promise<void> => {
      const fate = await handle(entry.data, lost!);
      if (fate === 'done') return;
      const pause = fate === 'later' ? LATER_MS : Math.ceil(ELSEWHERE_MS * Math.random());
      await entry.moveToDelayed(Date.now() + pause, token);
      throw new DelayedError();
    };
    const worker = openWorker<Step>(this.#queue.name, this.#address, process, {
      ...LOCKS,
      concurrency,
      maxStalledCount: 1000,
      runRetryDelay: 1000,
    });
    worker.on('error', (error) => this.#complain(error));
    worker.on('lockRenewalFailed', (ids) => ids.forEach((id) => worker.cancelJob(id)));
    await worker.waitUntilReady();
    return { close: () => worker.close() };
  }

  /** Rejects while the queue's server is out of reach. */
  async ping(): Promise<void> {
    await this.#queue.isPaused();
  }

  close(): Promise<void> {
    return this.#queue.close().catch((error) => this.#complain(error));
  }

  /** An outage raises the same error many times a second. */
  #complain(error: unknown): void {
    if (Date.now() - this.#lastComplaint < 5000) return;
    this.#lastComplaint = Date.now();
    this.#log.warn({ error: messageOf(error) }, 'The queue reported an error');
  }
}
