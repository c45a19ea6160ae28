import type { Client } from '@shotyard/client';
import {
  AGENT_SILENCE_SECONDS,
  messageOf,
  type AgentReport,
  type DeviceDescription,
  type LeasedRun,
  type RunOutcome,
} from '@shotyard/contracts';
import { UsageError } from '../usage-error.ts';
import { Changes } from './changes.ts';
import type { DeviceFile } from './device-file.ts';
import type { Log } from './driver-process.ts';
import { Driver, DriverFault } from './driver.ts';
import { GatewayLink, PATIENCE_MS, refusalOf } from './gateway-link.ts';
import type { Journal } from './journal.ts';
import { Outbox } from './outbox.ts';

type Run = NonNullable<LeasedRun['run']> & { isCancelled?: true };

export const PACE = {
  heartbeatMs: 1000,
  /** Short, since a stopping agent waits for the answer in order to return what it brings. */
  leaseSeconds: 2,
  /** No run begins on older news than this: it may be paused, cancelled or another agent's. */
  freshMs: 5000,
  /** How long a stopping agent waits for the gateway. */
  farewellMs: 5000,
};

export interface AgentSetup {
  readonly file: DeviceFile;
  readonly journal: Journal;
  readonly connect: () => Client;
  readonly log: Log;
  readonly onRegistered: () => void;
  readonly pace?: typeof PACE;
}

/**
 * Three loops: heartbeats, leases, and the one that talks to the driver. A run moves from `#next`
 * to `#current` to the outbox with no moment between, so every report lists it, and the gateway
 * never offers it again. The journal does the same across a crash.
 */
export class Agent {
  readonly #setup: AgentSetup;
  readonly #pace: typeof PACE;
  readonly #changes = new Changes();
  readonly #driver: Driver;
  readonly #link: GatewayLink;
  readonly #outbox: Outbox;
  #next: Run | undefined;
  #current: Run | undefined;
  #published: { readonly text: string; readonly descriptionId: string } | undefined;
  #describeAt = 0;
  #heardAt = 0;
  #driverFailures = 0;
  #paused = false;
  #stopping = false;
  #ended = false;

  constructor(setup: AgentSetup) {
    const { file, journal, connect, log } = setup;
    this.#setup = setup;
    this.#pace = setup.pace ?? PACE;
    this.#driver = new Driver(file, journal, log);
    this.#link = new GatewayLink(connect, log);
    const changes = this.#changes;
    this.#outbox = new Outbox({ name: file.name, journal, link: this.#link, changes, log });
  }

  /** Resolves after a `stop`. Throws if the driver fails at the start, or the name is refused. */
  async run(): Promise<void> {
    const { journal, log, onRegistered } = this.#setup;
    for (const [run, outcome] of journal.outcomes()) {
      log(`Run ${run} is in the journal as ${outcome.status}.`);
      this.#outbox.add(run, outcome);
    }
    let leasing: Promise<void> | undefined;
    try {
      await this.#publish(await this.#driver.describe());
      if (this.#stopping) return;
      onRegistered();
      void this.#beat();
      leasing = this.#lease();
      await this.#work();
    } catch (error) {
      if (!(this.#stopping && error instanceof DriverFault)) throw error;
    } finally {
      await this.#finish(leasing);
    }
  }

  /** The run on the device is finished first. */
  stop(): void {
    this.#stopping = true;
    if (this.#current) this.#setup.log(`Stopping after run ${this.#current.id}.`);
    // `#finish` awaits the same ending, and hears of any error.
    else this.#driver.stop().catch(() => undefined);
    this.#review();
  }

  async #finish(leasing: Promise<void> | undefined): Promise<void> {
    const { farewellMs } = this.#pace;
    this.#stopping = true;
    this.#review();
    let isLeasing = leasing !== undefined;
    void leasing?.then(() => {
      isLeasing = false;
      this.#changes.notify();
    });
    await this.#changes.until(() => !isLeasing, farewellMs);
    await this.#outbox.close(farewellMs);
    this.#ended = true;
    this.#changes.notify();
    const left = this.#outbox.runs.join(', ');
    if (left) this.#setup.log(`Start the agent again for the gateway to hear of: ${left}.`);
    await this.#driver.stop();
  }

  get #report(): AgentReport {
    const inHand = [this.#current, this.#next].flatMap((run) => (run ? [run.id] : []));
    return { agent: this.#setup.journal.agent, holding: [...this.#outbox.runs, ...inHand] };
  }

  get #takesRuns(): boolean {
    return !this.#stopping && !this.#paused && this.#driverFailures === 0;
  }

  /** Called at every change of state. */
  #review(): void {
    if (!this.#takesRuns) this.#giveUpNext('returned');
    this.#changes.notify();
  }

  #giveUpNext(status: 'returned' | 'cancelled'): void {
    if (!this.#next) return;
    this.#outbox.add(this.#next.id, { agent: this.#setup.journal.agent, status });
    this.#next = undefined;
  }

  /** Registering again either mends a refusal or shows that the agent must end. */
  #noteFailure(error: unknown): void {
    if (refusalOf(error) === undefined) return;
    this.#published = undefined;
    this.#heardAt = 0;
  }

  async #beat(): Promise<void> {
    while (!this.#ended) {
      // Silence shows a device whose driver does not work as offline.
      if (this.#driverFailures === 0 || this.#paused) {
        await this.#heartbeat().catch((error) => this.#noteFailure(error));
        this.#review();
      }
      await this.#changes.until(() => this.#ended, this.#pace.heartbeatMs);
    }
  }

  async #heartbeat(): Promise<void> {
    const { file, log } = this.#setup;
    const sentAt = Date.now();
    // A run may be returned and leased anew before the answer comes, which is then not about it.
    const asked = [this.#current, this.#next];
    const { paused, stop } = await this.#link.ask(
      'send heartbeats',
      PATIENCE_MS.short,
      (client, signal) =>
        client.call('sendHeartbeat', { name: file.name, body: this.#report }, { signal }),
    );
    this.#heardAt = sentAt;
    if (paused !== this.#paused) {
      log(paused ? 'The device is paused.' : 'The device is resumed.');
      this.#paused = paused;
      this.#describeAt = 0;
    }
    const isUnwanted = (run: Run): boolean => asked.includes(run) && stop.includes(run.id);
    if (this.#next && isUnwanted(this.#next)) this.#giveUpNext('cancelled');
    if (this.#current && isUnwanted(this.#current)) {
      this.#current.isCancelled = true;
      this.#driver.cancel();
    }
  }

  async #lease(): Promise<void> {
    const { heartbeatMs, leaseSeconds } = this.#pace;
    const hasRoom = (): boolean =>
      this.#takesRuns && !this.#next && this.#report.holding.length < 2;
    for (;;) {
      await this.#changes.until(() => this.#stopping || hasRoom());
      if (this.#stopping) return;
      const earliest = Date.now() + heartbeatMs / 2;
      try {
        const { run } = await this.#link.ask('lease runs', PATIENCE_MS.transfer, (client, signal) =>
          client.call(
            'leaseRun',
            { name: this.#setup.file.name, wait: leaseSeconds, body: this.#report },
            { signal },
          ),
        );
        if (run && this.#accept(run)) continue;
      } catch (error) {
        this.#noteFailure(error);
      }
      await this.#changes.until(() => this.#stopping, Math.max(0, earliest - Date.now()));
    }
  }

  /** False for a run that it has had before. */
  #accept(run: Run): boolean {
    if (this.#ended || this.#report.holding.includes(run.id)) return false;
    const earlier = this.#setup.journal.takeBack(run.id);
    if (earlier) this.#outbox.add(run.id, earlier);
    else this.#next = run;
    this.#review();
    return !earlier;
  }

  async #work(): Promise<void> {
    const isDue = (): boolean =>
      !this.#driver.isUp || !this.#published || Date.now() >= this.#describeAt;
    const canBegin = (): boolean =>
      this.#next !== undefined && Date.now() - this.#heardAt < this.#pace.freshMs;
    const hasWork = (): boolean => !this.#paused && (isDue() || canBegin());
    while (!this.#stopping) {
      if (!hasWork()) {
        await this.#changes.until(() => this.#stopping || hasWork(), this.#pace.heartbeatMs);
      } else if (isDue()) await this.#refresh();
      else await this.#execute(this.#next!, this.#published!.descriptionId);
    }
  }

  async #refresh(): Promise<void> {
    try {
      await this.#publish(await this.#driver.describe());
      this.#driverFailures = 0;
      this.#review();
    } catch (error) {
      if (!(error instanceof DriverFault) || this.#stopping) throw error;
      const ms = this.#pace.heartbeatMs * Math.min(2 ** this.#driverFailures++, 30);
      this.#setup.log(`${error.message}\nNo runs are taken. The next try is in ${ms / 1000} s.`);
      this.#describeAt = 0;
      this.#review();
      await this.#changes.until(() => this.#stopping, ms);
    }
  }

  async #publish(device: DeviceDescription): Promise<void> {
    const { file, journal, log } = this.#setup;
    const text = JSON.stringify(device);
    this.#describeAt = Date.now() + 1000 * file.describeEverySeconds;
    let takenSince: number | undefined;
    while (this.#published?.text !== text && !this.#stopping) {
      try {
        const { descriptionId } = await this.#link.ask(
          'register',
          PATIENCE_MS.transfer,
          (client, signal) =>
            client.call(
              'registerDevice',
              { name: file.name, body: { agent: journal.agent, device } },
              { signal },
            ),
        );
        this.#published = { text, descriptionId };
        log(`Published the description ${descriptionId}.`);
      } catch (error) {
        const status = refusalOf(error);
        // The agent that has the name may have just died.
        takenSince = status === 409 ? (takenSince ?? Date.now()) : undefined;
        const mayPass = Date.now() - (takenSince ?? 0) < 1000 * (AGENT_SILENCE_SECONDS + 2);
        if (error instanceof UsageError || (status !== undefined && !mayPass)) throw error;
        await this.#changes.until(() => this.#stopping, this.#pace.heartbeatMs);
      }
    }
  }

  async #execute(current: Run, descriptionId: string): Promise<void> {
    const { id, circuits } = current;
    const { journal, log } = this.#setup;
    const { agent } = journal;
    journal.begin(id);
    this.#current = current;
    this.#next = undefined;
    const running = this.#driver.run(id, circuits);
    log(`Run ${id} has begun.`);
    this.#changes.notify();
    const outcome = await running.then(
      (packed): RunOutcome => {
        const shots = packed.map((data) => Buffer.from(data).toString('base64'));
        return { agent, status: 'completed', shots, descriptionId };
      },
      (error): RunOutcome => {
        log(`Run ${id} has no shots. ${messageOf(error)}`);
        if (current.isCancelled) return { agent, status: 'cancelled' };
        return { agent, status: 'failed', message: messageOf(error) };
      },
    );
    this.#outbox.add(id, outcome);
    this.#current = undefined;
    // If the disk is full this ends the agent, which still sends the outcome before it goes.
    journal.end(id, outcome);
  }
}
