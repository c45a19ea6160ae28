import { ApiError, ConnectionError } from './errors.ts';
import { ROUTES } from './generated/routes.ts';
import type { Problem } from './generated/types.ts';
import type { OperationName } from './operations.ts';
import {
  isOutage,
  isRepeatable,
  isUnanswered,
  outagePauseMs,
  pause,
  RATE_LIMIT_PATIENCE_MS,
  rateLimitPauseMs,
} from './retries.ts';

export interface Exchange {
  readonly name: OperationName;
  readonly request: Record<string, unknown>;
  readonly signal: AbortSignal | undefined;
}

/** `JSON.stringify` would write null for such a number, and an object for a typed array. */
function toJsonValue(key: string, value: unknown): unknown {
  if (typeof value === 'number' && !Number.isFinite(value)) {
    throw new TypeError(`JSON cannot hold ${value}, the value of ${JSON.stringify(key)}.`);
  }
  return ArrayBuffer.isView(value) ? Array.from(value as Uint8Array) : value;
}

function toHttp({ name, request: { body, ...values } }: Exchange): [string, RequestInit] {
  const route = ROUTES[name];
  if (route.takesBody && body === undefined) throw new TypeError(`${name} needs "body".`);
  const path = route.path.replace(/\{(\w+)\}/g, (_, parameter: string) => {
    const value = values[parameter];
    if (typeof value !== 'string') throw new TypeError(`${name} needs "${parameter}", a string.`);
    delete values[parameter];
    return encodeURIComponent(value);
  });
  const headers: Record<string, string> = {};
  const query = new URLSearchParams();
  for (const [parameter, value] of Object.entries(
    values as Record<string, string | null | undefined>,
  )) {
    if (value === undefined || value === null) continue;
    if (route.headers.includes(parameter)) headers[parameter] = value;
    else query.set(parameter, value);
  }
  const isFile = body instanceof Uint8Array;
  if (body !== undefined)
    headers['content-type'] = `application/${isFile ? 'octet-stream' : 'json'}`;
  const content = isFile ? (body as Uint8Array<ArrayBuffer>) : JSON.stringify(body, toJsonValue);
  const search = query.toString();
  return [search ? `${path}?${search}` : path, { method: route.method, headers, body: content }];
}

/** Sends requests, and sends them again where that is safe. */
export class Transport {
  readonly #url: string;
  readonly #key: string;
  readonly #patienceMs: number;
  #hasAnswered = false;

  constructor(url: string, key: string, retrySeconds: number) {
    this.#url = url;
    this.#key = key;
    this.#patienceMs = 1000 * retrySeconds;
  }

  /** `read` is part of each try. It calls `gotOn` when it has got somewhere, which ends an outage. */
  async exchange<T>(
    exchange: Exchange,
    read: (response: Response, gotOn: () => void) => Promise<T>,
  ): Promise<T> {
    const { name, request, signal } = exchange;
    if (!Object.hasOwn(ROUTES, name))
      throw new TypeError(
        `There is no operation "${name}". There are: ${Object.keys(ROUTES).join(', ')}.`,
      );
    const [path, init] = toHttp(exchange);
    let [failures, since] = [0, 0];
    for (;;) {
      try {
        return await read(await this.#send(path, init, signal), () => (failures = 0));
      } catch (error) {
        if (failures === 0) since = Date.now();
        // An address that has never answered is more likely wrong than away.
        const isHopeless = !isOutage(error) || (!this.#hasAnswered && isUnanswered(error));
        const isLate = Date.now() - since >= this.#patienceMs;
        if (isHopeless || isLate || !isRepeatable(name, request)) throw error;
        await pause(outagePauseMs(failures++), signal);
      }
    }
  }

  /** Throws if the body breaks off. */
  async *chunks({ body }: Response, signal: AbortSignal | undefined): AsyncGenerator<Uint8Array> {
    const reader = (body as ReadableStream<Uint8Array> | null)?.getReader();
    try {
      while (reader) {
        const { done, value } = await this.overNetwork(reader.read(), signal);
        if (done) return;
        yield value;
      }
    } finally {
      await reader?.cancel().catch(() => undefined);
    }
  }

  async overNetwork<T>(work: Promise<T>, signal: AbortSignal | undefined): Promise<T> {
    try {
      return await work;
    } catch (error) {
      signal?.throwIfAborted();
      throw new ConnectionError(this.#url, error);
    }
  }

  async #send(path: string, init: RequestInit, signal: AbortSignal | undefined): Promise<Response> {
    const headers = new Headers(init.headers);
    headers.set('authorization', `Bearer ${this.#key}`);
    for (let waitedMs = 0; ;) {
      const sent = fetch(this.#url + path, { ...init, headers, signal });
      const response = await this.overNetwork(sent, signal);
      this.#hasAnswered = true;
      if (response.ok) return response;
      const { status, statusText: title } = response;
      const detail = `${this.#url} answered ${status} ${title}.`;
      // A proxy's answer is not a problem document.
      const problem = (await response.json().catch(() => ({}))) as Partial<Problem>;
      const refusal = { type: 'about:blank', title, detail, ...problem, status };
      const pauseMs = rateLimitPauseMs(refusal, response.headers) ?? Infinity;
      waitedMs += pauseMs;
      if (waitedMs > RATE_LIMIT_PATIENCE_MS) throw new ApiError(refusal);
      await pause(pauseMs, signal);
    }
  }
}
