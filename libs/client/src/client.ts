import {
  hasEnded,
  type BackendInfo,
  type Job,
  type JobFilter,
  type JobPage,
  type Key,
  type KeyRequest,
  type NewKey,
  type Problem,
  type ResultFormat,
} from '@shotyard/contracts';
import { EventSourceParserStream } from 'eventsource-parser/stream';
import { ApiError, ConnectionError } from './errors.ts';

const jobPath = (id: string): string => `jobs/${encodeURIComponent(id)}`;

/** Speaks to one gateway with one key. */
export class Client {
  readonly url: string;
  readonly #key: string;

  constructor(url: string, key: string) {
    this.url = url.replace(/\/+$/, '');
    this.#key = key;
  }

  /** Under one idempotency key, a document may be sent again without being run again. */
  submit(document: unknown, idempotencyKey: string): Promise<Job> {
    return this.#json('POST', 'jobs', document, { 'idempotency-key': idempotencyKey });
  }

  job(id: string): Promise<Job> {
    return this.#json('GET', jobPath(id));
  }

  jobs(filter: Partial<JobFilter>): Promise<JobPage> {
    const query = new URLSearchParams();
    for (const [name, value] of Object.entries(filter)) {
      if (value !== undefined) query.set(name, String(value));
    }
    return this.#json('GET', `jobs?${query.toString()}`);
  }

  /** Resolves with the job once it has ended. */
  async follow(id: string, onChange: (job: Job) => void): Promise<Job> {
    const { body } = await this.#send('GET', `${jobPath(id)}/events`);
    const events = body!
      .pipeThrough(new TextDecoderStream())
      .pipeThrough(new EventSourceParserStream());
    return this.#overNetwork(async () => {
      for await (const { data } of events) {
        const job = JSON.parse(data) as Job;
        onChange(job);
        if (hasEnded(job.status)) return job;
      }
      throw new Error('the events stopped before the job ended');
    });
  }

  async result(id: string, format: ResultFormat = 'json'): Promise<Uint8Array> {
    const response = await this.#send('GET', `${jobPath(id)}/result?format=${format}`);
    return new Uint8Array(await this.#overNetwork(() => response.arrayBuffer()));
  }

  cancel(id: string): Promise<Job> {
    return this.#json('POST', `${jobPath(id)}/cancel`);
  }

  retry(id: string): Promise<Job> {
    return this.#json('POST', `${jobPath(id)}/retry`);
  }

  backends(): Promise<{ items: BackendInfo[] }> {
    return this.#json('GET', 'backends');
  }

  keys(): Promise<{ items: Key[] }> {
    return this.#json('GET', 'keys');
  }

  createKey(request: KeyRequest): Promise<NewKey> {
    return this.#json('POST', 'keys', request);
  }

  async revokeKey(id: string): Promise<void> {
    await this.#send('DELETE', `keys/${encodeURIComponent(id)}`);
  }

  async #json<T>(method: string, path: string, body?: unknown, headers?: object): Promise<T> {
    const response = await this.#send(method, path, body, headers);
    return this.#overNetwork(() => response.json() as Promise<T>);
  }

  async #send(method: string, path: string, body?: unknown, headers?: object): Promise<Response> {
    const content: object = body === undefined ? {} : { 'content-type': 'application/json' };
    const response = await this.#overNetwork(() =>
      fetch(`${this.url}/v1/${path}`, {
        method,
        headers: { authorization: `Bearer ${this.#key}`, ...content, ...headers },
        body: JSON.stringify(body),
      }),
    );
    if (response.ok) return response;
    const { status, statusText: title } = response;
    const detail = `${this.url} answered ${status} ${title}.`;
    // A proxy's answer is not a problem document.
    const problem = (await response.json().catch(() => undefined)) as Partial<Problem> | undefined;
    throw new ApiError({ type: 'about:blank', title, detail, ...problem, status });
  }

  async #overNetwork<T>(work: () => Promise<T>): Promise<T> {
    try {
      return await work();
    } catch (error) {
      throw new ConnectionError(this.url, error);
    }
  }
}
