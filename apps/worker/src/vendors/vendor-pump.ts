import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf, withoutSecrets } from '@shotyard/contracts';
import type { ProviderDevice } from '@shotyard/providers';
import { nextRun, repeat, type Scheduler } from '@shotyard/scheduler';
import { LEASE_SECONDS, type Store } from '@shotyard/store';
import type { Logger } from 'pino';
import { VendorCalls } from './vendor-calls.ts';

/** Requests to one machine's vendor at a time, from one worker. */
const AT_ONCE = 4;
const COMPLAINT_MS = 30_000;

interface Turn {
  readonly run: string;
  readonly done: Promise<void>;
}

/** Moves one device's runs to its vendor and back. It takes no core, and any number of workers may have one. */
export class VendorPump {
  readonly #store: Store;
  readonly #device: ProviderDevice;
  readonly #log: Logger;
  readonly #calls: VendorCalls;
  /** By the name under which the run is held. */
  readonly #turns = new Map<string, Turn>();
  readonly #stops: (() => void)[];
  #looking: Promise<void> | undefined;
  #lookAgain = false;
  #stopped = false;
  #complainedAt = -Infinity;

  constructor({ store, watcher }: Scheduler, device: ProviderDevice, log: Logger) {
    this.#store = store;
    this.#device = device;
    this.#log = log;
    this.#calls = new VendorCalls(store, device, log);
    this.#stops = [
      watcher.watchDevice(device.name, () => this.#look()),
      repeat((1000 * LEASE_SECONDS) / 4, () => this.#renew(), this.#complain),
    ];
  }

  /** Waits a while for the answers on their way. A run that is left is taken up by any worker. */
  async stop(graceMs: number): Promise<void> {
    this.#stopped = true;
    const finish = async (): Promise<void> => {
      await this.#looking;
      await Promise.all([...this.#turns.values()].map(({ done }) => done));
    };
    await Promise.race([finish(), sleep(graceMs, undefined, { ref: false })]);
    for (const stop of this.#stops) stop();
  }

  readonly #complain = (error: unknown): void => {
    if (performance.now() - this.#complainedAt < COMPLAINT_MS) return;
    this.#complainedAt = performance.now();
    const details = { device: this.#device.name, error: withoutSecrets(messageOf(error)) };
    this.#log.warn(details, "Cannot attend to a device's runs");
  };

  #look(): void {
    this.#lookAgain = true;
    this.#looking ??= this.#takeTurns()
      .catch(this.#complain)
      .finally(() => (this.#looking = undefined));
  }

  async #takeTurns(): Promise<void> {
    while (this.#lookAgain && !this.#stopped && this.#turns.size < AT_ONCE) {
      this.#lookAgain = false;
      if (await this.#takeTurn()) this.#lookAgain = true;
    }
  }

  async #takeTurn(): Promise<boolean> {
    const { name, maxPending } = this.#device;
    const holder = randomUUID();
    const due = await this.#store.vendorRuns.takeDue(name, holder, LEASE_SECONDS);
    if (due) return this.#keep(holder, due.id, this.#calls.lookInto(due, holder));

    // By the wall clock, which also runs while the machine sleeps.
    const asked = Date.now();
    const isHeld = (): boolean => Date.now() - asked < (1000 * LEASE_SECONDS) / 2;
    const taker = { holder, most: maxPending, leaseSeconds: LEASE_SECONDS };
    const run = await nextRun(this.#store, name, taker);
    return !!run && this.#keep(holder, run.id, this.#calls.submit(run, holder, isHeld));
  }

  #keep(holder: string, run: string, turn: Promise<void>): true {
    const done = turn.catch(this.#complain).then(() => {
      this.#turns.delete(holder);
      this.#look();
      setTimeout(() => this.#look(), 1000 * this.#device.pollSeconds + 5).unref();
    });
    this.#turns.set(holder, { run, done });
    return true;
  }

  async #renew(): Promise<void> {
    if (this.#turns.size === 0) return;
    const runs = [...this.#turns.values()].map(({ run }) => run);
    await this.#store.vendorRuns.renew(runs, [...this.#turns.keys()], LEASE_SECONDS);
  }
}
