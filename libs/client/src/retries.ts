import { ApiError, ConnectionError } from './errors.ts';
import { ROUTES } from './generated/routes.ts';
import type { Problem } from './generated/types.ts';
import type { OperationName } from './operations.ts';

/** The most that one request waits for a rate limit, in all. */
export const RATE_LIMIT_PATIENCE_MS = 300_000;

/**
 * Besides GET and PUT. A DELETE that had taken effect would be answered with 404 the next time, and
 * a campaign would queue again the jobs that had failed meanwhile.
 */
const REPEATABLE = new Set<OperationName>([
  'addCircuit',
  'addDataset',
  'cancelJob',
  'pauseCampaign',
  'resumeCampaign',
  'cancelCampaign',
  'pauseDevice',
  'resumeDevice',
  'changeProject',
]);

/** Whether a request that may have taken effect can be sent again without doing anything twice. */
export function isRepeatable(name: OperationName, request: Record<string, unknown>): boolean {
  if (name === 'submitJob') return request['Idempotency-Key'] !== undefined;
  return ['GET', 'PUT'].includes(ROUTES[name].method) || REPEATABLE.has(name);
}

/** Whether the server, or something on the way to it, is away. */
export function isOutage(error: unknown): boolean {
  if (error instanceof ApiError) return [502, 503, 504].includes(error.problem.status);
  return error instanceof ConnectionError;
}

/** Whether there is nothing at the address. */
export function isUnanswered(error: unknown): boolean {
  const { cause } = Object((error as Error).cause) as { cause?: { code?: string } };
  return ['ECONNREFUSED', 'ENOTFOUND', 'ERR_INVALID_URL'].includes(cause?.code ?? '');
}

/** Clients that were cut off together must not all come back at one moment. */
export const outagePauseMs = (failures: number): number =>
  Math.min(5000, 100 * 2 ** failures) * (0.5 + Math.random() / 2);

/**
 * How long to wait before a refused request is sent again, which is safe since nothing was done.
 * A quota is not waited for: it may take weeks. A proxy's 429 names no limit, and counts as a rate.
 */
export function rateLimitPauseMs({ status, limit }: Problem, headers: Headers): number | undefined {
  if (status !== 429 || (limit !== undefined && limit !== 'maxRequestsPerMinute')) return undefined;
  const seconds = Number(headers.get('retry-after'));
  return 1000 * (seconds > 0 ? seconds : 1) + 250 * Math.random();
}

export function pause(ms: number, signal: AbortSignal | undefined): Promise<void> {
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const abort = (): void => {
      clearTimeout(timer);
      reject(signal!.reason as Error);
    };
    const timer = setTimeout(() => {
      signal?.removeEventListener('abort', abort);
      resolve();
    }, ms);
    signal?.addEventListener('abort', abort, { once: true });
  });
}

/** For `Idempotency-Key`. A page that is served over plain HTTP has no `randomUUID`. */
export const randomKey = (): string => crypto.getRandomValues(new Uint32Array(4)).join('-');
