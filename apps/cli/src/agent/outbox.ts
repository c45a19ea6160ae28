import { messageOf, type RunOutcome } from '@shotyard/contracts';
import type { Changes } from './changes.ts';
import type { Log } from './driver-process.ts';
import { PATIENCE_MS, refusalOf, type GatewayLink } from './gateway-link.ts';
import type { Journal } from './journal.ts';

const RETRY_MS = 500;

/** The run is gone, or no longer this agent's. */
const NOT_OURS = [404, 409, 410];
const NOT_ACCEPTABLE = [400, 413, 422];

export interface OutboxParts {
  readonly name: string;
  readonly journal: Journal;
  readonly link: GatewayLink;
  readonly changes: Changes;
  readonly log: Log;
}

/** Outcomes on their way to the gateway. Each is sent until it is accepted. */
export class Outbox {
  readonly #parts: OutboxParts;
  readonly #runs = new Set<string>();
  #closed = false;

  constructor(parts: OutboxParts) {
    this.#parts = parts;
  }

  get runs(): string[] {
    return [...this.#runs];
  }

  add(run: string, outcome: RunOutcome): void {
    this.#runs.add(run);
    // The next run goes to the device first.
    setImmediate(() => void this.#deliver(run, outcome));
  }

  async close(patienceMs: number): Promise<void> {
    await this.#parts.changes.until(() => this.#runs.size === 0, patienceMs);
    this.#closed = true;
    this.#parts.changes.notify();
  }

  async #deliver(run: string, first: RunOutcome): Promise<void> {
    const { journal, changes, log } = this.#parts;
    for (let outcome: RunOutcome | undefined = first; !this.#closed;) {
      try {
        if (outcome) outcome = await this.#send(run, outcome);
        if (!outcome && !this.#closed) {
          journal.forget(run);
          this.#runs.delete(run);
          return changes.notify();
        }
      } catch (error) {
        log(`Cannot write to the journal: ${messageOf(error)}`);
      }
      await changes.until(() => this.#closed, RETRY_MS);
    }
  }

  /** Gives what is still to be sent. */
  async #send(run: string, outcome: RunOutcome): Promise<RunOutcome | undefined> {
    const { name, journal, link, log } = this.#parts;
    try {
      await link.ask('report a run', PATIENCE_MS.transfer, (client, signal) =>
        client.call('reportRun', { name, run, body: outcome }, { signal }),
      );
      if (outcome.status === 'completed') log(`Run ${run} is done and uploaded.`);
      return undefined;
    } catch (error) {
      const status = refusalOf(error) ?? 0;
      const isUnfit = NOT_ACCEPTABLE.includes(status) && outcome.status === 'completed';
      if (this.#closed || !(isUnfit || NOT_OURS.includes(status))) return outcome;
      if (outcome.status === 'returned') return undefined;
      // The refusal may be a proxy's, or the wrong gateway's, and the run may be offered again.
      const path = journal.setAside(run, outcome);
      log(`The outcome of run ${run} was refused, and is kept in ${path}.`);
      if (!isUnfit) return undefined;
      const message = `The shots were refused, and the agent has kept them: ${messageOf(error)}`;
      return { agent: outcome.agent, status: 'failed', message: message.slice(0, 3000) };
    }
  }
}
