import type { Job } from '@shotyard/contracts';

export const ADMIN_KEY = 'test-admin-key';

/** Plain HTTP, as any user's program would speak it. */
export class Api {
  readonly url: string;
  readonly key: string;

  constructor(url: string, key = ADMIN_KEY) {
    this.url = url;
    this.key = key;
  }

  /** Text and bytes are sent as they are, anything else as JSON. */
  send(method: string, path: string, body?: unknown, headers: object = {}): Promise<Response> {
    const raw = typeof body === 'string' || body instanceof Uint8Array;
    return fetch(this.url + path, {
      method,
      headers: { authorization: `Bearer ${this.key}`, ...headers },
      body: raw ? (body as string) : JSON.stringify(body),
    });
  }

  async ok(method: string, path: string, body?: unknown): Promise<Response> {
    const response = await this.send(method, path, body);
    if (!response.ok) throw new Error(`${method} ${path}: ${await response.text()}`);
    return response;
  }

  async json<T = Job>(method: string, path: string, body?: unknown): Promise<T> {
    return (await (await this.ok(method, path, body)).json()) as T;
  }

  submit(document: unknown): Promise<Job> {
    return this.json('POST', '/v1/jobs', document);
  }

  job(id: string): Promise<Job> {
    return this.json('GET', `/v1/jobs/${id}`);
  }

  async ended(id: string): Promise<Job> {
    for (;;) {
      const job = await this.json('GET', `/v1/jobs/${id}?wait=60`);
      if (job.finishedAt) return job;
    }
  }

  /** Follows the events until one fits, and throws if the job ends first. */
  async until(id: string, fits: (job: Job) => boolean): Promise<Job> {
    for await (const job of this.events(id)) if (fits(job)) return job;
    throw new Error(`The job ended first: ${JSON.stringify(await this.job(id))}`);
  }

  async *events(id: string): AsyncGenerator<Job> {
    const { body } = await this.ok('GET', `/v1/jobs/${id}/events`);
    let text = '';
    for await (const chunk of body!.pipeThrough(new TextDecoderStream())) {
      const events = (text + chunk).split('\n\n');
      text = events.pop()!;
      for (const event of events) if (event.startsWith('data:')) yield JSON.parse(event.slice(5));
    }
  }

  async bytes(id: string, format = 'json'): Promise<Buffer> {
    const response = await this.ok('GET', `/v1/jobs/${id}/result?format=${format}`);
    return Buffer.from(await response.arrayBuffer());
  }

  /** From submission to the result in hand. */
  async run<Result = unknown>(document: unknown): Promise<Result> {
    const { id, finishedAt } = await this.json('POST', '/v1/jobs?wait=60', document);
    if (!finishedAt) await this.ended(id);
    return this.json<Result>('GET', `/v1/jobs/${id}/result`);
  }
}
