import { promisify } from 'node:util';
import { gunzip } from 'node:zlib';
import { missingOnDevice, type DeviceCircuit } from '@shotyard/contracts';
import type { RunTaker, StartedRun, Store } from '@shotyard/store';

export interface NextRun {
  readonly id: string;
  /** A list of `DeviceCircuit`s. */
  readonly json: string;
}

export async function circuitsJson(stored: Uint8Array): Promise<string> {
  return (await promisify(gunzip)(stored)).toString();
}

/** Nothing if the device has changed so that it cannot take the run, whose job then fails. */
async function opened(store: Store, run: StartedRun, holder: string): Promise<NextRun | undefined> {
  const { id, changedDevice } = run;
  const json = await circuitsJson(run.circuits);
  const missing =
    changedDevice && missingOnDevice(JSON.parse(json) as DeviceCircuit[], changedDevice);
  if (!missing) return { id, json };
  const message = `it was compiled for ${missing}, which the device no longer has. Submit the job anew.`;
  await store.runQueue.settle(id, holder, { status: 'failed', message });
  return undefined;
}

/** Starts the run that a device is to do next. An agent first gets any that has not reached it. */
export async function nextRun(
  store: Store,
  device: string,
  taker: RunTaker,
): Promise<NextRun | undefined> {
  const { runQueue } = store;
  const { holder, holding } = taker;
  for (;;) {
    const lost = holding && (await runQueue.undelivered(device, holder, holding));
    if (lost && (await runQueue.unwanted(holder, [lost.id])).length > 0) {
      await runQueue.settle(lost.id, holder, { status: 'waiting' });
      continue;
    }
    const started = lost ?? (await runQueue.start(device, taker));
    if (!started) return undefined;
    const run = await opened(store, started, holder);
    if (run) return run;
  }
}
