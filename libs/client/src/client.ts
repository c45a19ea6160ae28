import { createParser } from 'eventsource-parser';
import { ConnectionError, JobEndedError } from './errors.ts';
import type { Job } from './generated/types.ts';
import type {
  AnswerOf,
  DocumentOf,
  JobOf,
  JsonOperationName,
  OperationName,
  ProgramName,
  RequestOf,
  ResultOf,
} from './operations.ts';
import { randomKey } from './retries.ts';
import { Transport, type Exchange } from './transport.ts';

export interface ClientOptions {
  /** By default `SHOTYARD_URL`, or else `http://127.0.0.1:8080`. */
  readonly url?: string;
  /** By default `SHOTYARD_KEY`. */
  readonly key?: string;
  /** How long a request that is safe to repeat is tried again during an outage. 120 by default. */
  readonly retrySeconds?: number;
}

export interface CallOptions {
  /** Ends the request or the wait. It cancels no job. */
  readonly signal?: AbortSignal;
}

export interface SubmitOptions extends CallOptions {
  /** The same document under the same key gives the same job. By default a random one. */
  readonly idempotencyKey?: string;
}

export interface WaitOptions extends CallOptions {
  /** Called with the job as it is now, and after each change. */
  readonly onProgress?: (job: Job) => void;
}

export interface RunOptions extends SubmitOptions, WaitOptions {
  /** Told of input that is valid, but probably not what was meant. By default `console.warn`. */
  readonly onWarning?: (message: string) => void;
}

/** A job, or its id. With the job, the program and so the result's type are known. */
export type JobReference<Name extends string> = string | Pick<JobOf<Name>, 'id' | 'program'>;

type Arguments<Name extends OperationName> =
  Record<string, never> extends RequestOf<Name>
    ? [request?: RequestOf<Name>, options?: CallOptions]
    : [request: RequestOf<Name>, options?: CallOptions];

function setting(name: string): string | undefined {
  const { process } = globalThis as { process?: { env: Record<string, string | undefined> } };
  return process?.env[name] || undefined;
}

const idOf = (job: JobReference<string>): string => (typeof job === 'string' ? job : job.id);

function toExchange(name: OperationName, [request, options]: [object?, CallOptions?]): Exchange {
  return { name, request: { ...request }, signal: options?.signal };
}

/** Speaks to one gateway with one key. */
export class Client {
  readonly url: string;
  readonly #transport: Transport;

  constructor(options: ClientOptions = {}) {
    const url = options.url ?? setting('SHOTYARD_URL') ?? 'http://127.0.0.1:8080';
    const key = (options.key ?? setting('SHOTYARD_KEY'))?.trim();
    if (!/^https?:\/\//i.test(url))
      throw new TypeError('The url must start with http:// or https://.');
    if (!key) throw new TypeError('Give the client a key, or set SHOTYARD_KEY.');
    // A header's own complaint would quote the key.
    if (/[^ -~]/.test(key)) throw new TypeError('The key has a character that no key can have.');
    this.url = url.replace(/\/+$/, '');
    this.#transport = new Transport(this.url, key, options.retrySeconds ?? 120);
  }

  /** Submits a job, waits for it and gives its result. Throws a `JobEndedError` if there is none. */
  async run<Name extends ProgramName>(
    document: DocumentOf<Name>,
    options: RunOptions = {},
  ): Promise<ResultOf<Name>> {
    const accepted = await this.submit<Name>(document, options);
    // Whatever happens next, the caller has heard of the job.
    options.onProgress?.(accepted);
    const job = await this.wait<Name>(accepted, options);
    const { onWarning = (message) => console.warn(`Job ${job.id}: ${message}`) } = options;
    for (const warning of job.warnings) onWarning(warning);
    if (job.status !== 'completed') throw new JobEndedError(job);
    return this.result<Name>(job, options);
  }

  /** However often the request has to be sent, it makes one job. */
  submit<Name extends ProgramName>(
    document: DocumentOf<Name>,
    options: SubmitOptions = {},
  ): Promise<JobOf<Name>> {
    const request = { body: document, 'Idempotency-Key': options.idempotencyKey ?? randomKey() };
    return this.call('submitJob', request, options) as Promise<JobOf<Name>>;
  }

  /** Resolves with the job once it has completed, failed or been cancelled. */
  wait<Name extends string = string>(
    job: JobReference<Name>,
    options: WaitOptions = {},
  ): Promise<JobOf<Name>> {
    const exchange = toExchange('followJob', [{ id: idOf(job) }, options]);
    return this.#transport.exchange(exchange, async (response, gotOn) => {
      const events: string[] = [];
      const parser = createParser({ onEvent: ({ data }) => events.push(data) });
      const decoder = new TextDecoder();
      for await (const chunk of this.#transport.chunks(response, options.signal)) {
        parser.feed(decoder.decode(chunk, { stream: true }));
        for (const data of events.splice(0)) {
          gotOn();
          const latest = JSON.parse(data) as JobOf<Name>;
          options.onProgress?.(latest);
          if (latest.status !== 'queued' && latest.status !== 'running') return latest;
        }
      }
      throw new ConnectionError(this.url, 'the events stopped before the job ended');
    });
  }

  /** The result of a job that has completed. */
  result<Name extends string = string>(
    job: JobReference<Name>,
    options?: CallOptions,
  ): Promise<ResultOf<Name>> {
    return this.call('getJobResult', { id: idOf(job) }, options) as Promise<ResultOf<Name>>;
  }

  /** Any operation of the OpenAPI document that answers with JSON, or with nothing. */
  call<Name extends JsonOperationName>(
    name: Name,
    ...given: Arguments<Name>
  ): Promise<AnswerOf<Name>> {
    const exchange = toExchange(name, given);
    return this.#transport.exchange(exchange, async (response) => {
      if (response.status === 204) return undefined as AnswerOf<Name>;
      const type = response.headers.get('content-type') ?? 'json';
      if (!type.includes('json')) {
        await response.body?.cancel();
        throw new TypeError(`${name} answered with ${type}. For a file, use download or stream.`);
      }
      const answer = response.json() as Promise<AnswerOf<Name>>;
      return this.#transport.overNetwork(answer, exchange.signal);
    });
  }

  /** An operation's answer as a whole file. */
  download<Name extends OperationName>(name: Name, ...given: Arguments<Name>): Promise<Uint8Array> {
    const exchange = toExchange(name, given);
    return this.#transport.exchange(exchange, async (response) => {
      const bytes = await this.#transport.overNetwork(response.arrayBuffer(), exchange.signal);
      return new Uint8Array(bytes);
    });
  }

  /** An operation's answer piece by piece. Throws a `ConnectionError` if it breaks off. */
  async *stream<Name extends OperationName>(
    name: Name,
    ...given: Arguments<Name>
  ): AsyncGenerator<Uint8Array> {
    const exchange = toExchange(name, given);
    const response = await this.#transport.exchange(exchange, (each) => Promise.resolve(each));
    yield* this.#transport.chunks(response, exchange.signal);
  }
}
