import { Injectable, type OnModuleDestroy } from '@nestjs/common';
import type { FastifyReply } from 'fastify';

/** The requests that are waiting for something, so that none outlives its client or the gateway. */
@Injectable()
export class OpenRequests implements OnModuleDestroy {
  readonly #open = new Set<AbortController>();
  #closing = false;

  /** Aborts when the client goes, the gateway stops or the time is up. */
  signal(reply: FastifyReply, seconds?: number): AbortSignal {
    if (this.#closing || reply.raw.destroyed) return AbortSignal.abort();
    const stop = new AbortController();
    const timer = seconds ? setTimeout(() => stop.abort(), 1000 * seconds) : undefined;
    this.#open.add(stop);
    reply.raw.once('close', () => {
      clearTimeout(timer);
      this.#open.delete(stop);
      stop.abort('closed');
    });
    return stop.signal;
  }

  onModuleDestroy(): void {
    this.#closing = true;
    for (const stop of this.#open) stop.abort();
  }
}
