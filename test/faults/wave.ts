import { createHash } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Campaign, Job } from '@shotyard/contracts';
import { expect, vi } from 'vitest';
import { Api } from '../support/api.ts';
import { keyFor } from '../support/projects.ts';
import { AT_LENGTH, type Fleet } from './fleet.ts';
import { CAMPAIGN } from './mixed-load.ts';

const CLIENTS = 4;
const RETRY_MS = 100;

interface Answer {
  readonly status: number;
  readonly bytes: Buffer;
}

const jobIn = ({ bytes }: Answer): Job => JSON.parse(String(bytes)) as Job;

let waves = 0;

/**
 * The load, sent once by careful clients: a request that gets no answer or a 503 is sent again, to
 * the other gateway. Jobs are known by their place in the load, and those of the campaign come last.
 * Each wave has two new projects, so that its datasets are new to the store.
 */
export class Wave {
  readonly ids: string[] = [];
  readonly cancelled = new Set<number>();
  unanswered = 0;
  unavailable = 0;
  readonly #fleet: Fleet;
  readonly #documents: readonly object[];
  readonly #projects = [`ions-${++waves}`, `atoms-${waves}`];
  #keys: string[] = [];
  #sent = 0;
  #campaign = '';

  private constructor(fleet: Fleet, documents: readonly object[]) {
    this.#fleet = fleet;
    this.#documents = documents;
  }

  static async open(fleet: Fleet, documents: readonly object[]): Promise<Wave> {
    const wave = new Wave(fleet, documents);
    const members = wave.#projects.map((project) => keyFor(fleet.gateways[0].api, project));
    wave.#keys = (await Promise.all(members)).map(({ key }) => key);
    return wave;
  }

  /** For a FROM clause. */
  get rows(): string {
    return `jobs WHERE project IN ('${this.#projects.join("', '")}')`;
  }

  /** Submits the next job, to these gateways at once under one idempotency key. Returns its place. */
  async submitNext(gateways = [(this.#sent >> 1) % 2]): Promise<number> {
    const place = this.#sent++;
    const answers = await Promise.all(
      gateways.map((gateway) => this.#ask(place, 'POST', 'jobs', gateway, this.#documents[place])),
    );
    for (const { status, bytes } of answers) expect(status, String(bytes)).toBe(202);
    const ids = new Set(answers.map((answer) => jobIn(answer).id));
    expect(ids.size).toBe(1);
    [this.ids[place]] = ids;
    return place;
  }

  async submitCampaign(): Promise<void> {
    const first = this.#documents.length;
    const { status, bytes } = await this.#ask(first, 'POST', 'campaigns', 0, CAMPAIGN);
    expect(status, String(bytes)).toBe(202);
    this.#campaign = (JSON.parse(String(bytes)) as Campaign).id;
    for (const [i, id] of [...(await this.#table()).keys()].entries()) this.ids[first + i] = id;
  }

  /** Has several clients call `submit` until this share of the load is on its way. */
  async submitUpTo(
    share: number,
    submit: () => Promise<unknown> = () => this.submitNext(),
  ): Promise<void> {
    const client = async (): Promise<void> => {
      while (this.#sent < share * this.#documents.length) await submit();
    };
    await Promise.all(Array.from({ length: CLIENTS }, client));
  }

  async job(place: number): Promise<Job> {
    return jobIn(await this.#ask(place, 'GET', `jobs/${this.ids[place]}`));
  }

  /** False if it came too late. */
  async cancel(place: number): Promise<boolean> {
    const { status } = await this.#ask(place, 'POST', `jobs/${this.ids[place]}/cancel`);
    expect([200, 409]).toContain(status);
    if (status === 200) this.cancelled.add(place);
    return status === 200;
  }

  async ended(): Promise<void> {
    const unfinished = `${this.rows} AND finished_at IS NULL`;
    const noneLeft = async (): Promise<void> => expect(await this.#fleet.count(unfinished)).toBe(0);
    await vi.waitFor(noneLeft, { ...AT_LENGTH, interval: 250 });
  }

  /**
   * For each job that has ended, a hash of its result in both stored formats and
   * of its lines in the campaign's table, or else its fate.
   */
  async outcomes(): Promise<string[]> {
    const outcomes: string[] = [];
    const table = await this.#table();
    for (const [place, id] of this.ids.entries()) {
      const { status, error, progress } = await this.job(place);
      const json = await this.#ask(place, 'GET', `jobs/${id}/result`);
      expect(json.status).toBe(status === 'completed' ? 200 : 409);
      if (status !== 'completed') {
        outcomes.push(error ? JSON.stringify(error) : status);
        continue;
      }
      expect(progress.done).toBe(progress.total);
      const npz = await this.#ask(place, 'GET', `jobs/${id}/result?format=npz`);
      const hash = createHash('sha256')
        .update(json.bytes)
        .update(table.get(id) ?? '');
      outcomes.push(hash.update(npz.status === 200 ? npz.bytes : '').digest('hex'));
    }
    return outcomes;
  }

  /** The lines of each of the campaign's jobs, without its id. */
  async #table(): Promise<Map<string, string>> {
    const path = `campaigns/${this.#campaign}/results?format=jsonl`;
    const { bytes } = await this.#ask(this.#documents.length, 'GET', path);
    const lines = new Map<string, string>();
    for (const line of String(bytes).trimEnd().split('\n')) {
      const { job } = JSON.parse(line) as { job: string };
      lines.set(job, (lines.get(job) ?? '') + line.replace(job, ''));
    }
    expect(lines.size).toBe(CAMPAIGN.variations.length);
    return lines;
  }

  async #ask(
    place: number,
    method: string,
    path: string,
    firstGateway = 0,
    document?: object,
  ): Promise<Answer> {
    const headers = document && { 'idempotency-key': `job-${place}` };
    const key = this.#keys[place < this.#documents.length ? place % 2 : 0];
    for (let gateway = firstGateway; ; gateway = 1 - gateway) {
      const api = new Api(this.#fleet.gateways[gateway].api.url, key);
      const answer = await api
        .send(method, `/v1/${path}`, document, headers)
        .then(async (got) => ({ status: got.status, bytes: Buffer.from(await got.arrayBuffer()) }))
        .catch(() => undefined);
      if (!answer) this.unanswered++;
      else if (answer.status === 503) this.unavailable++;
      else {
        expect(answer.status, String(answer.bytes)).toBeLessThan(500);
        return answer;
      }
      await sleep(RETRY_MS);
    }
  }
}
