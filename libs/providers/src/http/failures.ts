import { codeOf, messageOf } from '@shotyard/contracts';
import { NotNow, Rejected } from '../provider.ts';

/** The vendor's answer was read whole, and is not what its API describes. */
export class Malformed extends Error {
  override readonly name = 'Malformed';
}

const LONGEST_PAUSE_SECONDS = 3600;
const CERTIFICATE_FAULT = /CERT|^UNABLE_TO_VERIFY_LEAF_SIGNATURE$/;

/** `Retry-After` is a number of seconds or a date. */
export function retrySeconds(header: string | null, now = Date.now()): number | undefined {
  if (!header) return undefined;
  const seconds = /^\d+(\.\d+)?$/.test(header) ? Number(header) : (Date.parse(header) - now) / 1000;
  return Number.isNaN(seconds) ? undefined : Math.min(Math.max(seconds, 0), LONGEST_PAUSE_SECONDS);
}

/** True only for the faults that come before a connection exists. */
function neverLeft(cause: unknown): boolean {
  if (cause instanceof AggregateError) {
    return cause.errors.length > 0 && cause.errors.every(neverLeft);
  }
  if (!(cause instanceof Error)) return false;
  const call = 'syscall' in cause ? cause.syscall : undefined;
  if (call === 'connect' || call === 'getaddrinfo') return true;
  const code = String(codeOf(cause));
  return code === 'UND_ERR_CONNECT_TIMEOUT' || CERTIFICATE_FAULT.test(code);
}

/** For what `fetch` throws. `word` makes the message from the reason. */
export function networkFailure(error: unknown, word: (reason: string) => string): Error {
  const cause = error instanceof Error && error.cause ? error.cause : error;
  const message = word(messageOf(cause));
  return neverLeft(cause) ? new NotNow(message) : new Error(message);
}

/** For an answer that is not a success. */
export function statusFailure({ status, headers }: Response, message: string): Error {
  if (status === 429) return new NotNow(message, retrySeconds(headers.get('retry-after')));
  // A proxy gives 408 and 499 for a request that it has passed on, and 409 may mean a duplicate.
  const isRefusal = status >= 400 && status < 499 && status !== 408 && status !== 409;
  return isRefusal || status === 307 || status === 308 ? new Rejected(message) : new Error(message);
}
