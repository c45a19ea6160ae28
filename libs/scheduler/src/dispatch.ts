import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '@shotyard/contracts';
import type { Logger } from 'pino';
import type { Computer } from './computer.ts';
import { repeat } from './repeat.ts';
import type { Scheduler } from './scheduler.ts';
import { StepRunner } from './step-runner.ts';

export interface Dispatch {
  /** Gives the steps in hand this long to finish, then stops them and hands them back. */
  stop(graceMs: number): Promise<void>;
}

const RECONCILE_MS = 1000;
/** A busy worker shows that the queue is not empty, so it looks for lost entries only this often. */
const BUSY_RECONCILE_MS = 30_000;
const RECONCILE_STEPS = 500;
/** The queue's server may be down, and BullMQ would wait for it for ever. */
const CLOSE_MS = 2000;

/** Feeds a computer from the queue, and keeps the queue true to the tables. */
export async function startDispatch(
  scheduler: Scheduler,
  computer: Computer,
  log: Logger,
): Promise<Dispatch> {
  const { store, queue } = scheduler;
  const runner = new StepRunner(scheduler, computer, log);
  const consumer = await queue.consume(computer.cores, (step, lost) => runner.take(step, lost));

  let reconciledAt = 0;
  const reconcile = async (): Promise<void> => {
    await store.steps.failOverdue();
    const busy = runner.stepsInHand >= computer.cores;
    if (busy && Date.now() - reconciledAt < BUSY_RECONCILE_MS) return;
    reconciledAt = Date.now();
    await queue.add(await store.steps.outstanding(RECONCILE_STEPS, computer));
  };
  const stopReconciling = repeat(RECONCILE_MS, reconcile, (error) =>
    log.warn({ error: messageOf(error) }, 'Cannot compare the queue with the tables'),
  );

  return {
    async stop(graceMs) {
      stopReconciling();
      const closed = consumer.close().catch(() => undefined);
      await Promise.race([closed, sleep(graceMs, undefined, { ref: false })]);
      runner.interrupt();
      await Promise.race([closed, sleep(CLOSE_MS, undefined, { ref: false })]);
    },
  };
}
