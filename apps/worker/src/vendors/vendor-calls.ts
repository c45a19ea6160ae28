import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf, packBitstrings, withoutSecrets, type DeviceCircuit } from '@shotyard/contracts';
import { NotNow, Rejected, type ProviderDevice, type VendorState } from '@shotyard/providers';
import { circuitsJson, type NextRun } from '@shotyard/scheduler';
import { isUnavailable, type DueRun, type Settlement, type Store } from '@shotyard/store';
import type { Logger } from 'pino';

/** A run fails once this many of its submissions have been found not to have arrived. */
const MOST_LOSSES = 5;
const LONGEST_PAUSE = 30;
/** A vendor that asks for more is asked again after this long. */
const LONGEST_QUIET_SECONDS = 3600;
/** The vendor's clock may differ from the database's. */
const CLOCK_SLACK_MS = 600_000;

const reasonOf = (error: unknown): string => withoutSecrets(messageOf(error)).slice(0, 2000);

/**
 * What is said to a vendor about a run, in one turn, and what follows from the answer. A run is sent
 * again only when the vendor has certainly not got it.
 */
export class VendorCalls {
  readonly #store: Store;
  readonly #device: ProviderDevice;
  readonly #log: Logger;
  /** Of the vendor, in a row. */
  #refusals = 0;

  constructor(store: Store, device: ProviderDevice, log: Logger) {
    this.#store = store;
    this.#device = device;
    this.#log = log;
  }

  /** `isHeld` says whether no other worker can have taken the run over yet. */
  async submit({ id, json }: NextRun, holder: string, isHeld: () => boolean): Promise<void> {
    const circuits = JSON.parse(json) as DeviceCircuit[];
    if (!isHeld()) return this.#settle(id, holder, { status: 'waiting' });
    let vendorId: string;
    try {
      vendorId = await this.#device.provider.submit({ label: id, circuits });
    } catch (error) {
      const message = reasonOf(error);
      if (error instanceof Rejected) return this.#settle(id, holder, { status: 'failed', message });
      if (!(error instanceof NotNow)) return this.#postpone(id, holder, 0, 0, message);
      await this.#keepQuiet(error);
      return this.#settle(id, holder, { status: 'waiting', message });
    }
    this.#refusals = 0;
    await this.#attach(id, vendorId);
  }

  async lookInto(run: DueRun, holder: string): Promise<void> {
    try {
      if (run.vendorId === null) await this.#search(run, holder);
      else await this.#poll(run, run.vendorId, holder);
      this.#refusals = 0;
    } catch (error) {
      if (error instanceof NotNow) await this.#keepQuiet(error);
      // Nobody is waiting to resolve it, and it would keep one of the device's places for ever.
      if (error instanceof Rejected && !run.wanted) {
        return this.#settle(run.id, holder, { status: 'unknown', message: reasonOf(error) });
      }
      // A search counts only if it was answered.
      const polls = run.polls + Number(run.vendorId !== null);
      const seconds = this.#pause(run.vendorId === null ? Infinity : polls);
      await this.#postpone(run.id, holder, seconds, polls, reasonOf(error));
    }
  }

  /** For a submission whose answer is lost. It may be slow to arrive, so it is looked for twice. */
  async #search(run: DueRun, holder: string): Promise<void> {
    const { id, polls, losses } = run;
    const { provider, vendor, timeoutSeconds } = this.#device;
    const cause = run.message ?? 'its worker stopped while it was being sent';
    if (!provider.find) {
      const message = `There was no answer to its submission (${cause}), and ${vendor} cannot be searched. Look there for a job with the label ${id}.`;
      this.#log.warn({ run: id, device: this.#device.name }, "A run's outcome is unknown");
      return this.#settle(id, holder, { status: 'unknown', message });
    }
    const vendorId = await provider.find(id, new Date(run.startedAt.getTime() - CLOCK_SLACK_MS));
    if (vendorId !== undefined) return this.#attach(id, vendorId);
    if (polls === 0) return this.#postpone(id, holder, timeoutSeconds, 1, run.message);
    if (losses + 1 < MOST_LOSSES) {
      return this.#settle(id, holder, { status: 'waiting', lost: true, message: cause });
    }
    const message = `${MOST_LOSSES} submissions did not arrive. The last: ${cause}`;
    return this.#settle(id, holder, { status: 'failed', message });
  }

  async #poll(run: DueRun, vendorId: string, holder: string): Promise<void> {
    const { provider } = this.#device;
    const { id, polls, wanted, stopping } = run;
    // A job that cannot be cancelled may have ended, which the poll then shows.
    const refusal = wanted ? undefined : await provider.cancel(vendorId).then(() => '', reasonOf);
    const circuits = JSON.parse(await circuitsJson(run.circuits)) as DeviceCircuit[];
    const state = await provider.poll(vendorId, { label: id, circuits });
    if (state.status === 'pending') {
      return this.#postpone(id, holder, this.#pause(polls + 1), polls + 1, refusal);
    }
    return this.#settle(id, holder, settlementOf(state, circuits, stopping));
  }

  #pause(tries: number): number {
    return this.#device.pollSeconds * Math.min(2 ** tries, LONGEST_PAUSE);
  }

  #keepQuiet({ seconds }: NotNow): Promise<void> {
    const quiet = Math.min(seconds ?? this.#pause(this.#refusals++), LONGEST_QUIET_SECONDS);
    return this.#store.vendorRuns.keepQuiet(this.#device.name, quiet);
  }

  async #attach(id: string, vendorId: string): Promise<void> {
    const { name, provider, pollSeconds } = this.#device;
    // If it cannot be stored, the log is the only record of it.
    this.#log.info({ run: id, device: name, vendorId }, 'A vendor has a run');
    const isOwn = await persist(() => this.#store.vendorRuns.attach(id, vendorId, pollSeconds));
    if (!isOwn) await provider.cancel(vendorId);
  }

  async #settle(id: string, holder: string, outcome: Settlement): Promise<void> {
    await persist(() => this.#store.runQueue.settle(id, holder, outcome));
  }

  #postpone(
    id: string,
    holder: string,
    seconds: number,
    polls: number,
    message?: string | null,
  ): Promise<void> {
    return this.#store.vendorRuns.postpone(id, holder, { seconds, polls, message });
  }
}

/** What only this process knows must outlast an outage of the database. */
async function persist<T>(write: () => Promise<T>): Promise<T> {
  for (;;) {
    try {
      return await write();
    } catch (error) {
      if (!isUnavailable(error)) throw error;
      await sleep(500, undefined, { ref: false });
    }
  }
}

function settlementOf(
  state: Exclude<VendorState, { status: 'pending' }>,
  circuits: readonly DeviceCircuit[],
  stopping: boolean,
): Settlement {
  if (state.status === 'failed') return { status: 'failed', message: reasonOf(state.message) };
  if (state.status === 'cancelled') {
    return stopping ? state : { status: 'failed', message: 'it was cancelled at the vendor.' };
  }
  const data = Buffer.concat(packBitstrings(state.shots, circuits));
  return { status: 'completed', data, rebuilt: state.rebuilt };
}
