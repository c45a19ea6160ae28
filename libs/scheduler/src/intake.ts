import { EventEmitter, once } from 'node:events';
import type { Lease, Step } from '@shotyard/store';

export interface Supply {
  readonly cores: number;
  readonly memoryBytes: number;
  /** The next step, if one is due. It never rejects. */
  lease(): Promise<Lease | undefined>;
  /** `computed` is to be called once the step needs no core any more. True if steps have become due by it. It never rejects. */
  take(lease: Lease, computed: () => void): Promise<boolean>;
}

/** A step with which two workers have vanished may be what kills them, and so gets no neighbours. */
const isSuspect = ({ losses }: Lease): boolean => losses >= 2;

const keyOf = ({ jobId, attempt, stage, index }: Step): string =>
  `${jobId} ${attempt} ${stage} ${index}`;

/**
 * Takes a step only when there is a core for it, so that the choice is as late as it can be. Only the
 * last one taken may have to wait for memory or further cores. A core is free while an outcome is written.
 */
export class Intake {
  readonly #supply: Supply;
  readonly #inHand = new Map<string, { lease: Lease; done: Promise<void> }>();
  readonly #computing = new Set<Lease>();
  readonly #events = new EventEmitter();
  #filling: Promise<void> | undefined;
  #lookAgain = false;
  #closed = false;

  constructor(supply: Supply) {
    this.#supply = supply;
  }

  get steps(): Lease[] {
    return [...this.#inHand.values()].map(({ lease }) => lease);
  }

  get isFull(): boolean {
    const { cores, memoryBytes } = this.#supply;
    let bytes = 0;
    for (const lease of this.#computing) {
      if (lease.parallel || isSuspect(lease)) return true;
      bytes += lease.memoryBytes;
    }
    return this.#computing.size >= cores || bytes >= memoryBytes || this.#inHand.size >= 4 * cores;
  }

  /** Resolves once it is full, or has found no step since this call. */
  fill(): Promise<void> {
    this.#lookAgain = true;
    return (this.#filling ??= this.#takeSteps());
  }

  /** Resolves when it next has room and finds no step, or closes. */
  async untilIdle(): Promise<void> {
    if (!this.#closed) await once(this.#events, 'idle');
  }

  /** Takes no more steps, and resolves when those in hand have been dealt with. */
  async close(): Promise<void> {
    this.#closed = true;
    this.#events.emit('idle');
    await this.#filling;
    await this.#allDone();
  }

  #allDone(): Promise<unknown> {
    return Promise.all([...this.#inHand.values()].map(({ done }) => done));
  }

  async #takeSteps(): Promise<void> {
    // `fill` must have stored this promise before it is cleared.
    await Promise.resolve();
    while (this.#lookAgain && !this.#closed && !this.isFull) {
      this.#lookAgain = false;
      const lease = await this.#supply.lease();
      if (lease) this.#start(lease);
      else this.#events.emit('idle');
      this.#lookAgain ||= lease !== undefined;
    }
    this.#filling = undefined;
  }

  #start(lease: Lease): void {
    const key = keyOf(lease);
    // After an outage, a worker may be given a step that it is still at.
    if (this.#inHand.has(key)) return;
    this.#computing.add(lease);
    const computed = (): void => this.#release(() => this.#computing.delete(lease), false);
    const take = (): Promise<boolean> => this.#supply.take(lease, computed);
    const done = (isSuspect(lease) ? this.#allDone().then(take) : take()).then((moreDue) =>
      this.#release(() => [this.#computing.delete(lease), this.#inHand.delete(key)], moreDue),
    );
    this.#inHand.set(key, { lease, done });
  }

  /** A worker that had room has looked already, and will be called when there is more. */
  #release(free: () => unknown, moreDue: boolean): void {
    const wasFull = this.isFull;
    free();
    if (wasFull || moreDue) void this.fill();
  }
}
