import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf, SetupError } from '@shotyard/contracts';
import type { Queue } from 'bullmq';
import type { Logger } from 'pino';
import { openQueue, openWorker, type QueueAddress } from './queue-backend.ts';

export interface Consumer {
  /** Takes no more turns, and resolves when the one in hand has ended. */
  close(): Promise<void>;
}

type Turn = Record<string, never>;

const CONNECT_MS = 10_000;

/**
 * Calls idle workers to work, one for each entry, where an announcement would wake a whole fleet.
 * An entry says nothing: what comes next is decided in the tables, at the moment a core is free.
 */
export class TurnQueue {
  readonly #queue: Queue<Turn>;
  readonly #address: QueueAddress;
  readonly #log: Logger;
  #adding = false;
  #calledAgain = false;
  #lastComplaint = 0;

  private constructor(name: string, address: QueueAddress, log: Logger) {
    this.#queue = openQueue<Turn>(name, address);
    this.#address = address;
    this.#log = log;
  }

  static async open(name: string, address: QueueAddress, log: Logger): Promise<TurnQueue> {
    const turns = new TurnQueue(name, address, log);
    let trouble: unknown = 'no answer';
    const note = (error: unknown): void => void (trouble = error);
    turns.#queue.on('error', note);
    const ready = turns.#queue.waitUntilReady().then(() => true, note);
    if (!(await Promise.race([ready, sleep(CONNECT_MS, false, { ref: false })]))) {
      void turns.close();
      const setting = address.redisUrl ? 'REDIS_URL' : 'DATABASE_URL';
      throw new SetupError(
        `Cannot use the queue: ${messageOf(trouble)}. Check ${setting}, and that the server is up.`,
      );
    }
    turns.#queue.on('error', (error) => turns.#complain(error));
    return turns;
  }

  /** Never fails. Calls that come while an entry is on its way make one more between them. */
  call(): void {
    this.#calledAgain = this.#adding;
    if (this.#adding) return;
    this.#adding = true;
    void this.#queue
      .add('turn', {})
      .catch((error) => this.#complain(error))
      .finally(() => {
        this.#adding = false;
        if (this.#calledAgain) this.call();
      });
  }

  /** Drops the entries that have piled up while every worker was busy. Never fails. */
  clear(): Promise<void> {
    return this.#queue.drain().catch((error) => this.#complain(error));
  }

  /** One turn at a time: a worker that holds one is called no more. */
  async consume(takeTurn: () => Promise<void>): Promise<Consumer> {
    const worker = openWorker<Turn>(this.#queue.name, this.#address, takeTurn, {
      runRetryDelay: 1000,
    });
    worker.on('error', (error) => this.#complain(error));
    await worker.waitUntilReady();
    return { close: () => worker.close() };
  }

  /** Rejects while the queue's server is out of reach. */
  async ping(): Promise<void> {
    await this.#queue.isPaused();
  }

  close(): Promise<void> {
    this.#calledAgain = false;
    return this.#queue.close().catch((error) => this.#complain(error));
  }

  /** An outage raises the same error many times a second. */
  #complain(error: unknown): void {
    if (Date.now() - this.#lastComplaint < 5000) return;
    this.#lastComplaint = Date.now();
    this.#log.warn({ error: messageOf(error) }, 'The queue reported an error');
  }
}
