import { Injectable } from '@nestjs/common';
import { OverLimit } from './over-limit.ts';
import { ProjectSettings } from './project-settings.service.ts';

/** A token bucket for each key, in this gateway's memory. It holds a minute's requests. */
@Injectable()
export class RateLimiter {
  readonly #buckets = new Map<string, { tokens: number; at: number }>();

  constructor(private readonly settings: ProjectSettings) {}

  /** A request that is refused takes no token, so `Retry-After` holds however often it is tried. */
  async take(project: string, keyHash: string): Promise<void> {
    const most = (await this.settings.of(project))?.maxRequestsPerMinute;
    if (!most) return;
    const at = performance.now() / 1000;
    const perSecond = most / 60;
    const last = this.#buckets.get(keyHash) ?? { tokens: most, at };
    const tokens = Math.min(most, last.tokens + (at - last.at) * perSecond);
    if (tokens < 1) {
      const seconds = Math.ceil((1 - tokens) / perSecond);
      const message = `The key is over its limit of ${most} a minute. Try again in ${seconds} s.`;
      throw new OverLimit('maxRequestsPerMinute', message, seconds);
    }
    this.#buckets.set(keyHash, { tokens: tokens - 1, at });
  }
}
