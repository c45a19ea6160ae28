import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '@shotyard/contracts';
import type { Store } from '@shotyard/store';
import type { Logger } from 'pino';
import { repeat } from './repeat.ts';

const SWEEP_MS = 3600_000;
/** Between batches, so that a long sweep leaves the database to those who wait for it. */
const PAUSE_MS = 100;

/** Deletes jobs that ended over `keepDays` ago, now and every hour. Returns the function that stops it. */
export function startSweeper(store: Store, keepDays: number, log: Logger): () => void {
  let stopped = false;
  const sweep = async (): Promise<void> => {
    let jobs = 0;
    for await (const count of store.retention.sweep(keepDays)) {
      jobs += count;
      await sleep(PAUSE_MS);
      if (stopped) break;
    }
    log[jobs > 0 ? 'info' : 'debug']({ jobs, keepDays }, 'Old jobs were deleted');
  };
  const complain = (error: unknown): void => {
    if (!stopped) log.warn({ error: messageOf(error) }, 'Cannot delete old jobs');
  };
  sweep().catch(complain);
  const stopRepeating = repeat(SWEEP_MS, sweep, complain);
  return () => {
    stopped = true;
    stopRepeating();
  };
}
