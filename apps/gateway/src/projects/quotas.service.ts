import { Inject, Injectable } from '@nestjs/common';
import { formatBytes, type ProjectInfo } from '@shotyard/contracts';
import type { Backend } from '@shotyard/engines';
import { Store } from '@shotyard/store';
import { BACKENDS } from '../backends/backend-list.service.ts';
import { OverLimit, queueFull } from './over-limit.ts';
import { ProjectSettings } from './project-settings.service.ts';
import { StorageGauge } from './storage-gauge.service.ts';
import { Turns } from './turns.ts';

export interface Demand {
  /** How many would be queued, anew or by a retry. */
  readonly jobs: number;
  /** Those that they name or have chosen. */
  readonly backends: readonly string[];
}

function monthUsedUp(limit: 'maxComputeSeconds' | 'maxHardwareShots', most: number): OverLimit {
  const unit = limit === 'maxComputeSeconds' ? 'compute seconds' : 'hardware shots';
  if (most === 0) return new OverLimit(limit, `The project's quota of ${unit} is 0.`);
  const now = new Date();
  const renewal = new Date(Date.UTC(now.getUTCFullYear(), now.getUTCMonth() + 1));
  return new OverLimit(
    limit,
    `The project has used its quota of ${most} ${unit} for this month. ` +
      `The next begins on ${renewal.toISOString().slice(0, 10)}, UTC.`,
    Math.ceil((renewal.getTime() - now.getTime()) / 1000),
  );
}

function storageFull(most: number, stored: number, more?: number): OverLimit {
  const room = more === undefined ? '' : `, which leaves no room for ${formatBytes(more)}`;
  return new OverLimit(
    'maxStorageBytes',
    `The project stores ${formatBytes(stored)} under a quota of ${formatBytes(most)}${room}. ` +
      'Delete jobs or datasets.',
  );
}

/** Refuses, with an `OverLimit`, what a project has no room for. Only a quota that is set costs a query. */
@Injectable()
export class Quotas {
  readonly #turns = new Turns();

  constructor(
    private readonly store: Store,
    private readonly settings: ProjectSettings,
    private readonly storage: StorageGauge,
    @Inject(BACKENDS) private readonly backends: readonly Backend[],
  ) {}

  /**
   * Calls `queue`, which stores or retries jobs, if there is room for them. Under `maxQueuedJobs` a
   * trigger on `jobs` holds the project's row until the commit, and fails whoever has lost a race
   * with another gateway. So requests wait for their turn here, where they hold no connection.
   */
  async admit<T>(project: string, demand: Demand, queue: () => Promise<T>): Promise<T> {
    const { jobs, backends } = demand;
    const limits = await this.settings.of(project);
    if (!limits || jobs === 0) return queue();
    await this.#checkStorage(limits);
    await this.#checkMonth(limits, backends);
    const most = limits.maxQueuedJobs;
    if (most === null) return queue();
    return this.#turns.take(project, async () => {
      if ((await this.store.projects.queuedJobs(project)) + jobs > most)
        throw queueFull(most, jobs);
      return queue();
    });
  }

  /** What the project has already takes no more room, and may always be sent again. */
  async admitUpload(
    project: string,
    bytes: number,
    isStored: () => Promise<boolean>,
  ): Promise<void> {
    const most = (await this.settings.of(project))?.maxStorageBytes ?? null;
    if (most === null || (await isStored())) return;
    const stored = await this.storage.current(project);
    if (stored + bytes > most) throw storageFull(most, stored, bytes);
    this.storage.add(project, bytes);
  }

  async #usesDevice(backends: readonly string[]): Promise<boolean> {
    const ofPlugins = this.backends.filter(({ kind }) => kind === 'device').map(({ name }) => name);
    const devices = [...ofPlugins, ...(await this.store.devices.names())];
    return backends.some((name) => devices.includes(name));
  }

  async #checkStorage({ name, maxStorageBytes: most }: ProjectInfo): Promise<void> {
    if (most === null) return;
    let stored = await this.storage.atHand(name);
    // Its owner may just have made room.
    if (stored >= most && this.storage.isCheap(name)) stored = await this.storage.current(name);
    if (stored >= most) throw storageFull(most, stored);
  }

  async #checkMonth(limits: ProjectInfo, backends: readonly string[]): Promise<void> {
    const seconds = limits.maxComputeSeconds;
    const countsShots = limits.maxHardwareShots !== null && (await this.#usesDevice(backends));
    const shots = countsShots ? limits.maxHardwareShots : null;
    if (seconds === null && shots === null) return;
    const used = await this.store.usage.ofMonth(limits.name);
    if (shots !== null && used.hardwareShots >= shots) throw monthUsedUp('maxHardwareShots', shots);
    if (seconds !== null && used.computeSeconds >= seconds) {
      throw monthUsedUp('maxComputeSeconds', seconds);
    }
  }
}
