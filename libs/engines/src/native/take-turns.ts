import { mkdir, rm, stat, utimes } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { codeOf } from '@shotyard/contracts';

const POLL_MS = 50;
const HEARTBEAT_MS = 500;

/** A lock that has not been touched for this long belongs to a process that died. */
const STALE_MS = 5000;

async function acquire(lock: string): Promise<void> {
  for (;;) {
    try {
      await mkdir(lock);
      return;
    } catch (error) {
      if (codeOf(error) !== 'EEXIST') throw error;
    }
    const touched = await stat(lock).catch(() => undefined);
    if (touched && Math.abs(Date.now() - touched.mtimeMs) > STALE_MS) return;
    await sleep(POLL_MS);
  }
}

/**
 * Runs `work` once no other process holds the lock, a directory. This only saves effort: after a
 * crash several may run at once, so `work` must be safe even then.
 */
export async function takeTurns(lock: string, work: () => Promise<void>): Promise<void> {
  await acquire(lock);
  const touch = (): void => void utimes(lock, new Date(), new Date()).catch(() => {});
  touch();
  const heartbeat = setInterval(touch, HEARTBEAT_MS);
  try {
    await work();
  } finally {
    clearInterval(heartbeat);
    await rm(lock, { recursive: true, force: true });
  }
}
