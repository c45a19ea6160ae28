import { setTimeout as sleep } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import { Store } from '@shotyard/store';

/** A figure serves this many times as long as it took to measure, which bounds the load. */
const REST_PER_WORK = 20;
/** A submission waits no longer for a figure. */
const QUICK_MS = 50;

interface Gauge {
  bytes: number;
  tookMs: number;
  freshUntil: number;
  measuring?: { readonly done: Promise<void>; readonly quickUntil: number };
}

/** What each project stores: nearly up to date for a small one, and older the more jobs it has. */
@Injectable()
export class StorageGauge {
  readonly #gauges = new Map<string, Gauge>();

  constructor(private readonly store: Store) {}

  /** A measurement that is not quick goes on by itself, and the last figure serves meanwhile. */
  async atHand(project: string): Promise<number> {
    const gauge = this.#gauge(project);
    if (performance.now() < gauge.freshUntil) return gauge.bytes;
    const { done, quickUntil } = this.#measure(project, gauge);
    const patience = quickUntil - performance.now();
    if (patience > 0) await Promise.race([done, sleep(patience, undefined, { ref: false })]);
    return gauge.bytes;
  }

  /** Waits for a measurement if one is due, or cheap. */
  async current(project: string): Promise<number> {
    const gauge = this.#gauge(project);
    if (this.isCheap(project) || performance.now() >= gauge.freshUntil) {
      await this.#measure(project, gauge).done;
    }
    return gauge.bytes;
  }

  isCheap(project: string): boolean {
    return this.#gauge(project).tookMs < QUICK_MS;
  }

  /** Counts what is about to be stored, until the next measurement. */
  add(project: string, bytes: number): void {
    this.#gauge(project).bytes += bytes;
  }

  #gauge(project: string): Gauge {
    const gauge = this.#gauges.get(project) ?? { bytes: 0, tookMs: Infinity, freshUntil: 0 };
    this.#gauges.set(project, gauge);
    return gauge;
  }

  #measure(project: string, gauge: Gauge): NonNullable<Gauge['measuring']> {
    if (gauge.measuring) return gauge.measuring;
    const began = performance.now();
    const done = this.store.projects
      .storageBytes(project)
      .then((bytes) => {
        const tookMs = performance.now() - began;
        const freshUntil = performance.now() + REST_PER_WORK * tookMs;
        Object.assign(gauge, { bytes, tookMs, freshUntil });
      })
      .finally(() => (gauge.measuring = undefined));
    // It may fail with nobody waiting. The next request measures again.
    done.catch(() => undefined);
    return (gauge.measuring = { done, quickUntil: began + QUICK_MS });
  }
}
