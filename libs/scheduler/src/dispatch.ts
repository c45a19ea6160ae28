import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '@shotyard/contracts';
import { LEASE_SECONDS } from '@shotyard/store';
import type { Logger } from 'pino';
import type { Computer } from './computer.ts';
import { Intake } from './intake.ts';
import { Meter } from './meter.ts';
import { repeat } from './repeat.ts';
import type { Scheduler } from './scheduler.ts';
import { StepRunner } from './step-runner.ts';

export interface Dispatch {
  /** Gives the steps in hand this long to finish, then stops them and hands them back. */
  stop(graceMs: number): Promise<void>;
}

/** Work is found this soon even if no entry of the queue tells of it. */
const LOOK_MS = 500;
const RENEW_MS = (1000 * LEASE_SECONDS) / 4;
/** Postgres or the queue's server may be down, and BullMQ would wait for it for ever. */
const CLOSE_MS = 2000;
const COMPLAINT_MS = 5000;

function within(milliseconds: number, work: Promise<unknown>): Promise<unknown> {
  return Promise.race([
    work.catch(() => undefined),
    sleep(milliseconds, undefined, { ref: false }),
  ]);
}

/** Feeds a worker's computer with due steps, and keeps their leases. */
export async function startDispatch(
  scheduler: Scheduler,
  workerId: string,
  computer: Computer,
  log: Logger,
): Promise<Dispatch> {
  const { store, queue } = scheduler;
  const { cores, memoryBytes, release, backends, devices } = computer;
  let complainedAt = 0;
  const complain = (error: unknown): undefined => {
    if (Date.now() - complainedAt < COMPLAINT_MS) return;
    complainedAt = Date.now();
    log.warn({ error: messageOf(error) }, 'Cannot take or keep steps');
  };

  const meter = new Meter(store);
  const runner = new StepRunner(scheduler, { workerId, computer, meter }, log);
  const intake = new Intake({
    cores,
    memoryBytes,
    lease: () =>
      store.due
        .lease({ id: workerId, release, memoryBytes, backends, devices }, meter.owed())
        .catch(complain),
    take: (lease, computed) => runner.take(lease, computed),
  });

  // A worker that has no room left passes the call on, and keeps its turn until it has run out of work.
  const consumer = await queue.consume(async () => {
    await intake.fill();
    if (!intake.isFull) return;
    const idle = intake.untilIdle();
    queue.call();
    await idle;
    await queue.clear();
    await intake.fill();
  });
  scheduler.callNeighbour = () => {
    if (intake.isFull) return false;
    void intake.fill().then(() => intake.isFull && queue.call());
    return true;
  };
  const renew = async (): Promise<void> => {
    if (intake.steps.length > 0) await store.due.renew(workerId, intake.steps);
  };
  const chores = [
    repeat(LOOK_MS, () => meter.settle(), complain),
    repeat(LOOK_MS, () => intake.fill(), complain),
    repeat(RENEW_MS, renew, complain),
    repeat(2 * LOOK_MS, () => runner.failOverdue(), complain),
  ];
  void intake.fill();

  return {
    async stop(graceMs) {
      scheduler.callNeighbour = undefined;
      const emptied = intake.close();
      const closed = consumer.close().catch(() => undefined);
      await within(graceMs, emptied);
      runner.interrupt();
      for (const stopChore of chores) stopChore();
      await within(CLOSE_MS, Promise.all([closed, emptied.then(() => meter.settle())]));
    },
  };
}
