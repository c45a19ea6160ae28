import { ApiError, type Client } from '@shotyard/client';
import { messageOf } from '@shotyard/contracts';
import type { Log } from './driver-process.ts';

/** A connection that has died without a word must not hold up the agent for ever. */
export const PATIENCE_MS = { short: 10_000, transfer: 120_000 };

/** The status with which the gateway turned a request down. Nothing for an outage. */
export function refusalOf(error: unknown): number | undefined {
  const status = error instanceof ApiError ? error.problem.status : 500;
  return status >= 500 || status === 408 || status === 429 ? undefined : status;
}

/** Requests with a time limit. An outage is logged when it begins and ends, not at each try. */
export class GatewayLink {
  readonly #connect: () => Client;
  readonly #log: Log;
  readonly #troubles = new Map<string, string>();

  /** `connect` is asked each time, since a local instance may come back at another address. */
  constructor(connect: () => Client, log: Log) {
    this.#connect = connect;
    this.#log = log;
  }

  /** `what` completes "Cannot ...". */
  async ask<T>(
    what: string,
    ms: number,
    request: (client: Client, signal: AbortSignal) => Promise<T>,
  ): Promise<T> {
    try {
      const answer = await request(this.#connect(), AbortSignal.timeout(ms));
      if (this.#troubles.delete(what)) this.#log(`Can ${what} again.`);
      return answer;
    } catch (error) {
      const trouble = messageOf(error);
      if (this.#troubles.get(what) !== trouble) this.#log(`Cannot ${what}: ${trouble}`);
      this.#troubles.set(what, trouble);
      throw error;
    }
  }
}
