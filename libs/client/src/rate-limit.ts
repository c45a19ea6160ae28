import type { Problem } from '@shotyard/contracts';

/** The most that one request waits in all. */
export const RATE_LIMIT_PATIENCE_MS = 300_000;

/**
 * How long to wait before a refused request is sent again, which is safe since nothing was done.
 * A quota is not waited for: it may take weeks. A proxy's 429 names no limit, and counts as a rate.
 */
export function rateLimitPauseMs({ status, limit }: Problem, headers: Headers): number | undefined {
  if (status !== 429 || (limit !== undefined && limit !== 'maxRequestsPerMinute')) return undefined;
  const seconds = Number(headers.get('retry-after'));
  // Clients that share a key must not all come back at one moment.
  return 1000 * (seconds > 0 ? seconds : 1) + 250 * Math.random();
}
