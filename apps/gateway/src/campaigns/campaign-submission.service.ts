import { ConflictException, Inject, Injectable } from '@nestjs/common';
import { quoted } from '@shotyard/contracts';
import type { Backend } from '@shotyard/engines';
import { Scheduler } from '@shotyard/scheduler';
import { Store } from '@shotyard/store';
import { BACKENDS } from '../backends/backend-list.service.ts';
import { Fleet } from '../backends/fleet.service.ts';
import { Submission } from '../jobs/submission.service.ts';
import { Quotas } from '../projects/quotas.service.ts';
import { Turns } from '../projects/turns.ts';
import { Reader } from '../reading/reader.service.ts';

/** For checking jobs before the answer. A bad one that is not reached fails when it runs. */
const CHECK_MS = 2000;
/** Each may hold one of the pool's 10 connections for many seconds, and all its rows in memory. */
const CHANGES_AT_ONCE = 4;

interface Submitted {
  readonly id: string;
  readonly points: number;
  readonly queued: number;
}

/** Turns a request's body into a stored campaign with all its jobs, or refuses it with nothing stored. */
@Injectable()
export class CampaignSubmission {
  readonly #ofProject = new Turns();
  readonly #ofAll = new Turns(CHANGES_AT_ONCE);

  constructor(
    private readonly store: Store,
    private readonly scheduler: Scheduler,
    private readonly reader: Reader,
    private readonly fleet: Fleet,
    private readonly quotas: Quotas,
    private readonly jobs: Submission,
    @Inject(BACKENDS) private readonly backends: readonly Backend[],
  ) {}

  /** For whatever locks a campaign, so that nobody waits for that lock with a connection in hand. */
  inTurn<T>(project: string, change: () => Promise<T>): Promise<T> {
    return this.#ofProject.take(project, () => this.#ofAll.take('', change));
  }

  submit(project: string, body: Uint8Array): Promise<Submitted> {
    return this.inTurn(project, () => this.#submit(project, body));
  }

  /** Of those that have failed. */
  retry(project: string, id: string): Promise<void> {
    return this.inTurn(project, async () => {
      const { count, backends } = await this.store.campaigns.failures(project, id);
      const memoryBytes = await this.fleet.memoryBytes();
      await this.quotas.admit(project, { jobs: count, backends }, () =>
        this.store.campaigns.retry(project, id, memoryBytes),
      );
      this.scheduler.wake();
    });
  }

  async #submit(project: string, body: Uint8Array): Promise<Submitted> {
    const memoryBytes = await this.fleet.memoryBytes();
    const campaign = await this.reader.run('expandCampaign', body);
    const named = await this.jobs.lookUp(project, campaign);
    await this.reader.run('checkCampaign', { body, named, memoryBytes, budgetMs: CHECK_MS });

    const jobs = await this.store.campaigns.missing(project, campaign);
    const { backends } = campaign;
    const known = [...this.backends.map(({ name }) => name), ...Object.keys(named.devices)];
    const means = { memoryBytes, backends: known };
    const { id, queued } = await this.quotas.admit(project, { jobs, backends }, () =>
      this.store.campaigns.submit(project, campaign, means),
    );
    if (queued === undefined) {
      throw new ConflictException(
        `The campaign ${quoted(campaign.name ?? '')} has another template, so its results are not ` +
          `those of this one. Choose a new name, or delete campaign ${id} first.`,
      );
    }
    this.scheduler.log.info({ campaignId: id, project, queued }, 'A campaign was submitted');
    this.scheduler.wake();
    return { id, points: campaign.count, queued };
  }
}
