import { randomInt } from 'node:crypto';
import { ConflictException, Injectable, PayloadTooLargeException } from '@nestjs/common';
import { formatBytes, LIMITS, type Job } from '@shotyard/contracts';
import { Scheduler } from '@shotyard/scheduler';
import { Store, type NewJob } from '@shotyard/store';
import { Fleet } from '../backends/fleet.service.ts';
import { Reader } from '../reading/reader.service.ts';

const STORED_CIRCUIT_BYTES = 4 * LIMITS.bodyBytes;

/** Turns a request's body into a stored job, or refuses it with nothing stored. */
@Injectable()
export class Submission {
  constructor(
    private readonly store: Store,
    private readonly scheduler: Scheduler,
    private readonly reader: Reader,
    private readonly fleet: Fleet,
  ) {}

  async submit(project: string, body: Uint8Array, key: string | undefined): Promise<Job> {
    const memoryBytes = await this.fleet.memoryBytes();
    const request = { body, memoryBytes, spareSeed: randomInt(2 ** 47) };
    if (key === undefined) {
      // Most jobs need nothing from the database, and are read just once.
      const job = await this.reader.run('checkJob', { ...request, circuits: undefined });
      if (job) return (await this.scheduler.submit({ ...job, project }))!;
    }

    const { circuitIds, documentHash } = await this.reader.run('outlineJob', body);
    const idempotency = key === undefined ? undefined : { key, documentHash };
    // Under one key, the loser of a race goes round again and finds the winner's job.
    for (;;) {
      const earlier = idempotency && (await this.#earlier(project, idempotency));
      if (earlier) return earlier;
      const circuits = await this.#circuits(project, circuitIds);
      const checked = await this.reader.run('checkJob', { ...request, circuits });
      const job = await this.scheduler.submit({ ...checked!, project, idempotency });
      if (job) return job;
    }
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
    // No stored id has any other form, and Postgres refuses some text.
    const possible = ids.filter((id) => /^[\da-f]+$/.test(id));
    if (possible.length === 0) return {};
    if ((await this.store.circuits.totalSize(project, possible)) > STORED_CIRCUIT_BYTES) {
      throw new PayloadTooLargeException(
        `The stored circuits of one job may have at most ${formatBytes(STORED_CIRCUIT_BYTES)}.`,
      );
    }
    return this.store.circuits.sources(project, possible);
  }
}
