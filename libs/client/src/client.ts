import {
  hasEnded,
  type AgentReport,
  type BackendInfo,
  type Campaign,
  type CampaignAction,
  type CampaignFilter,
  type CampaignPage,
  type DatasetExport,
  type DatasetInfo,
  type DatasetPage,
  type Device,
  type Heartbeat,
  type Job,
  type LeasedRun,
  type Registration,
  type Resolution,
  type Run,
  type RunOutcome,
  type RunPage,
  type WorkerInfo,
  type JobFilter,
  type JobPage,
  type Key,
  type KeyRequest,
  type NewKey,
  type Paging,
  type Problem,
  type ProjectChange,
  type ProjectInfo,
  type ProjectRequest,
  type ResultFormat,
  type SubmittedCampaign,
  type TableFormat,
  type UsagePeriod,
  type UsageReport,
} from '@shotyard/contracts';
import { EventSourceParserStream } from 'eventsource-parser/stream';
import { ApiError, ConnectionError } from './errors.ts';
import { qiskitEnvironment } from './qiskit-environment.ts';
import { RATE_LIMIT_PATIENCE_MS, rateLimitPauseMs } from './rate-limit.ts';

const jobPath = (id: string): string => `jobs/${encodeURIComponent(id)}`;
const campaignPath = (id: string): string => `campaigns/${encodeURIComponent(id)}`;
const datasetPath = (id: string): string => `datasets/${encodeURIComponent(id)}`;
const devicePath = (name: string): string => `devices/${encodeURIComponent(name)}`;
const runPath = (id: string): string => `runs/${encodeURIComponent(id)}`;
const projectPath = (name: string): string => `projects/${encodeURIComponent(name)}`;

interface Extras {
  readonly headers?: object;
  readonly signal?: AbortSignal;
}

function toQuery(values: object): string {
  const query = new URLSearchParams();
  for (const [name, value] of Object.entries(values)) {
    if (value !== undefined) query.set(name, String(value));
  }
  return query.toString();
}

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
    return this.#json('POST', 'jobs', document, { headers: { 'idempotency-key': idempotencyKey } });
  }

  job(id: string): Promise<Job> {
    return this.#json('GET', jobPath(id));
  }

  jobs(filter: Partial<JobFilter>): Promise<JobPage> {
    return this.#json('GET', `jobs?${toQuery(filter)}`);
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

  result(id: string, format: ResultFormat = 'json'): Promise<Uint8Array> {
    return this.#bytes(`${jobPath(id)}/result?format=${format}`);
  }

  cancel(id: string): Promise<Job> {
    return this.#json('POST', `${jobPath(id)}/cancel`);
  }

  retry(id: string): Promise<Job> {
    return this.#json('POST', `${jobPath(id)}/retry`);
  }

  /** Sent again, it queues only what is missing. */
  submitCampaign(document: unknown): Promise<SubmittedCampaign> {
    return this.#json('POST', 'campaigns', document);
  }

  campaign(id: string): Promise<Campaign> {
    return this.#json('GET', campaignPath(id));
  }

  campaigns(filter: Partial<CampaignFilter>): Promise<CampaignPage> {
    return this.#json('GET', `campaigns?${toQuery(filter)}`);
  }

  changeCampaign(id: string, action: CampaignAction): Promise<Campaign> {
    return this.#json('POST', `${campaignPath(id)}/${action}`);
  }

  async deleteCampaign(id: string): Promise<void> {
    await this.#send('DELETE', campaignPath(id));
  }

  /** Throws if the table breaks off. */
  campaignTable(id: string, format: TableFormat): AsyncGenerator<Uint8Array> {
    return this.#chunks(`${campaignPath(id)}/results?format=${format}`);
  }

  /** What the digests among its coordinates stand for: JSON Lines of `{digest, value}`. */
  campaignValues(id: string): AsyncGenerator<Uint8Array> {
    return this.#chunks(`${campaignPath(id)}/values`);
  }

  async *#chunks(path: string): AsyncGenerator<Uint8Array> {
    const { body } = await this.#send('GET', path);
    try {
      yield* body!;
    } catch (error) {
      throw new ConnectionError(this.url, error);
    }
  }

  /** The same data always get the same id, so a file may be sent again. */
  addDataset(file: Uint8Array): Promise<DatasetInfo> {
    return this.#json('POST', 'datasets', file);
  }

  dataset(id: string): Promise<DatasetInfo> {
    return this.#json('GET', datasetPath(id));
  }

  datasets(paging: Partial<Paging>): Promise<DatasetPage> {
    return this.#json('GET', `datasets?${toQuery(paging)}`);
  }

  exportDataset(id: string, wanted: DatasetExport): Promise<Uint8Array> {
    return this.#bytes(`${datasetPath(id)}?${toQuery(wanted)}`);
  }

  async deleteDataset(id: string): Promise<void> {
    await this.#send('DELETE', datasetPath(id));
  }

  backends(): Promise<{ items: BackendInfo[] }> {
    return this.#json('GET', 'backends');
  }

  devices(): Promise<{ items: Device[] }> {
    return this.#json('GET', 'devices');
  }

  changeDevice(name: string, action: 'pause' | 'resume'): Promise<Device> {
    return this.#json('POST', `${devicePath(name)}/${action}`);
  }

  async deleteDevice(name: string): Promise<void> {
    await this.#send('DELETE', devicePath(name));
  }

  /** Sent again, it publishes a new calibration. */
  registerDevice(name: string, registration: Registration, signal?: AbortSignal): Promise<Device> {
    return this.#json('PUT', devicePath(name), registration, { signal });
  }

  heartbeat(name: string, report: AgentReport, signal?: AbortSignal): Promise<Heartbeat> {
    return this.#json('POST', `${devicePath(name)}/heartbeat`, report, { signal });
  }

  leaseRun(
    name: string,
    report: AgentReport,
    waitSeconds: number,
    signal?: AbortSignal,
  ): Promise<LeasedRun> {
    return this.#json('POST', `${devicePath(name)}/lease?wait=${waitSeconds}`, report, { signal });
  }

  async reportRun(
    name: string,
    id: string,
    outcome: RunOutcome,
    signal?: AbortSignal,
  ): Promise<void> {
    await this.#send('PUT', `${devicePath(name)}/${runPath(id)}`, outcome, { signal });
  }

  runs(job: string, paging: Partial<Paging>): Promise<RunPage> {
    return this.#json('GET', `${jobPath(job)}/runs?${toQuery(paging)}`);
  }

  /** The JSON of a `RunRecord`. */
  runRecord(job: string, id: string): Promise<Uint8Array> {
    return this.#bytes(`${jobPath(job)}/${runPath(id)}`);
  }

  resolveRun(job: string, id: string, resolution: Resolution): Promise<Run> {
    return this.#json('POST', `${jobPath(job)}/${runPath(id)}/resolve`, resolution);
  }

  workers(): Promise<{ items: WorkerInfo[] }> {
    return this.#json('GET', 'workers');
  }

  projects(): Promise<{ items: ProjectInfo[] }> {
    return this.#json('GET', 'projects');
  }

  createProject(request: ProjectRequest): Promise<ProjectInfo> {
    return this.#json('POST', 'projects', request);
  }

  changeProject(name: string, change: ProjectChange): Promise<ProjectInfo> {
    return this.#json('PATCH', projectPath(name), change);
  }

  usage(name: string, period: UsagePeriod = {}): Promise<UsageReport> {
    return this.#json('GET', `${projectPath(name)}/usage?${toQuery(period)}`);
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

  /** The variables that point the Qiskit client here, once it is known that they will work. */
  async qiskitEnvironment(): Promise<Record<string, string>> {
    await this.#json('GET', '/qiskit/api/v1/backends');
    return qiskitEnvironment(this.url, this.#key);
  }

  async #bytes(path: string): Promise<Uint8Array> {
    const response = await this.#send('GET', path);
    return new Uint8Array(await this.#overNetwork(() => response.arrayBuffer()));
  }

  async #json<T>(method: string, path: string, body?: unknown, extras?: Extras): Promise<T> {
    const response = await this.#send(method, path, body, extras);
    return this.#overNetwork(() => response.json() as Promise<T>);
  }

  async #send(
    method: string,
    path: string,
    body?: unknown,
    { headers, signal }: Extras = {},
  ): Promise<Response> {
    const isFile = body instanceof Uint8Array;
    const type = isFile ? 'application/octet-stream' : 'application/json';
    const content: object = body === undefined ? {} : { 'content-type': type };
    for (let waitedMs = 0; ;) {
      const response = await this.#overNetwork(() =>
        fetch(this.url + (path.startsWith('/') ? path : `/v1/${path}`), {
          method,
          signal,
          headers: { authorization: `Bearer ${this.#key}`, ...content, ...headers },
          body: isFile ? (body as Uint8Array<ArrayBuffer>) : JSON.stringify(body),
        }),
      );
      if (response.ok) return response;
      const { status, statusText: title } = response;
      const detail = `${this.url} answered ${status} ${title}.`;
      // A proxy's answer is not a problem document.
      const problem = (await response.json().catch(() => undefined)) as
        Partial<Problem> | undefined;
      const refusal = { type: 'about:blank', title, detail, ...problem, status };
      const pauseMs = rateLimitPauseMs(refusal, response.headers) ?? Infinity;
      waitedMs += pauseMs;
      if (waitedMs > RATE_LIMIT_PATIENCE_MS) throw new ApiError(refusal);
      await new Promise((resolve) => setTimeout(resolve, pauseMs));
    }
  }

  async #overNetwork<T>(work: () => Promise<T>): Promise<T> {
    try {
      return await work();
    } catch (error) {
      throw new ConnectionError(this.url, error);
    }
  }
}
