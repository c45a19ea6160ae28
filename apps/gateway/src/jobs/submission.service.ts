import { randomInt, subtle } from 'node:crypto';
import { ConflictException, Injectable, PayloadTooLargeException } from '@nestjs/common';
import { formatBytes, InputError, LIMITS, quoted, type Job } from '@shotyard/contracts';
import { Scheduler } from '@shotyard/scheduler';
import { Store, type NewJob } from '@shotyard/store';
import { Fleet } from '../backends/fleet.service.ts';
import { asOverLimit } from '../projects/over-limit.ts';
import { Quotas } from '../projects/quotas.service.ts';
import { couldBeStored, type StoredIds } from '../reading/stored-ids.ts';
import type { Named } from '../reading/read-job.ts';
import { Reader } from '../reading/reader.service.ts';

const STORED_CIRCUIT_BYTES = 4 * LIMITS.bodyBytes;

async function hashOf(bytes: Uint8Array): Promise<string> {
  const digest = await subtle.digest('SHA-256', bytes);
  return Buffer.from(digest).toString('hex');
}

/** Turns a request's body into a stored job, or refuses it with nothing stored. */
@Injectable()
export class Submission {
  constructor(
    private readonly store: Store,
    private readonly scheduler: Scheduler,
    private readonly reader: Reader,
    private readonly fleet: Fleet,
    private readonly quotas: Quotas,
  ) {}

  async submit(
    project: string,
    body: Uint8Array,
    key: string | undefined,
    qiskitNote?: string,
  ): Promise<Job> {
    const memoryBytes = await this.fleet.memoryBytes();
    const request = { body, memoryBytes, spareSeed: randomInt(2 ** 47) };
    // A translated document has one spelling, so it need not be read to be told from another.
    const unread =
      key !== undefined && qiskitNote ? { key, documentHash: await hashOf(body) } : undefined;
    if (key === undefined || unread) {
      const earlier = unread && (await this.#earlier(project, unread));
      if (earlier) return earlier;
      // Most jobs need nothing from the database, and are read just once.
      const checked = await this.reader.run('checkJob', { ...request, named: undefined });
      const job =
        checked && (await this.#queue({ ...checked, project, idempotency: unread, qiskitNote }));
      if (job) return job;
    }

    const { documentHash, ...names } = await this.reader.run('readJobNames', body);
    const idempotency = key === undefined ? undefined : (unread ?? { key, documentHash });
    // Under one key, the loser of a race goes round again and finds the winner's job. A job whose
    // dataset was deleted meanwhile goes round too, and is refused.
    for (;;) {
      const earlier = idempotency && (await this.#earlier(project, idempotency));
      if (earlier) return earlier;
      const named = await this.lookUp(project, names);
      const checked = await this.reader.run('checkJob', { ...request, named });
      const job = await this.#queue({ ...checked!, project, idempotency, qiskitNote });
      if (job) return job;
    }
  }

  /** Without `deviceNames`, any device may be meant. */
  async lookUp(project: string, names: StoredIds & { deviceNames?: string[] }): Promise<Named> {
    return {
      circuits: await this.#circuits(project, names.circuitIds),
      datasets: await this.#datasets(project, names.datasetIds),
      jobs: await this.store.data.standings(project, names.jobIds),
      devices: await this.#devices(names.deviceNames),
    };
  }

  /** Nothing unless the job had failed or been cancelled. */
  async retry(project: string, job: Job): Promise<Job | undefined> {
    const { id, status, campaign, backend, backendChoices } = job;
    if (status !== 'failed' && status !== 'cancelled') return undefined;
    // A campaign's job has no choices until it is read.
    return this.#admit(project, [{ backend }, ...backendChoices], async () => {
      if (campaign) await this.store.campaigns.renewMemory(id, await this.fleet.memoryBytes());
      return this.scheduler.retry(project, id);
    });
  }

  #admit<T>(
    project: string,
    choices: readonly { backend: string }[],
    queue: () => Promise<T>,
  ): Promise<T> {
    const backends = choices.map(({ backend }) => backend);
    return this.quotas.admit(project, { jobs: 1, backends }, queue);
  }

  async #queue(job: NewJob): Promise<Job | undefined> {
    const { project, idempotency } = job;
    if (job.session !== undefined) await this.#checkSession(job, job.session);
    try {
      return await this.#admit(project, job.backendChoices, () => this.scheduler.submit(job));
    } catch (error) {
      // The last place may have gone to this very job, sent twice at once.
      const twin = idempotency && asOverLimit(error) && (await this.#earlier(project, idempotency));
      if (twin) return twin;
      throw error;
    }
  }

  async #checkSession({ project, backend }: NewJob, id: string): Promise<void> {
    const session = await this.store.sessions.get(project, id);
    if (!session) throw InputError.at(['session'], `There is no session ${quoted(id)}.`);
    if (session.backend !== backend) {
      throw InputError.at(['backend'], `Must be the session's, ${quoted(session.backend)}.`);
    }
    if (session.accepting) return;
    const why = { closed: '', idle: ', since it was idle', 'time-limit': ', at its time limit' };
    throw new ConflictException(`The session has been closed${why[session.reason ?? 'closed']}.`);
  }

  async #earlier(
    project: string,
    { key, documentHash }: NonNullable<NewJob['idempotency']>,
  ): Promise<Job | undefined> {
    const earlier = await this.store.jobs.withIdempotencyKey(project, key);
    if (!earlier || earlier.documentHash === documentHash) return earlier?.job;
    throw new ConflictException(
      `This Idempotency-Key belongs to job ${earlier.job.id}, whose document is different.`,
    );
  }

  async #circuits(project: string, ids: readonly string[]): Promise<Record<string, string>> {
    const possible = ids.filter(couldBeStored);
    if (possible.length === 0) return {};
    if ((await this.store.circuits.totalSize(project, possible)) > STORED_CIRCUIT_BYTES) {
      throw new PayloadTooLargeException(
        `The stored circuits of one request may have at most ${formatBytes(STORED_CIRCUIT_BYTES)}.`,
      );
    }
    return this.store.circuits.sources(project, possible);
  }

  /** The refusal of an unknown name suggests the others, so it needs them all. */
  async #devices(names: readonly string[] | undefined): Promise<Named['devices']> {
    const { devices } = this.store;
    const named = names?.length ? await devices.descriptions(names) : {};
    if (Object.keys(named).length === names?.length) return named;
    return devices.descriptions(await devices.names());
  }

  async #datasets(project: string, ids: readonly string[]): Promise<Named['datasets']> {
    const possible = ids.filter(couldBeStored);
    return possible.length === 0 ? {} : this.store.datasets.headers(project, possible);
  }
}
