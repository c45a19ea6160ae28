import { circuitsChanged } from '@shotyard/contracts';
import type { ClaimedShard, Step, Store } from '@shotyard/store';
import type { Computer, JobHandle } from './computer.ts';

const REBUILT =
  'The device gave probabilities, not shots. The samples were rebuilt from them, so their order and scatter are not measured.';

/**
 * A shard's partial result. On a device it is `parked` until its runs have settled, or must be looked
 * at again because they have `changed` meanwhile.
 */
export async function runShard(
  store: Store,
  computer: Computer,
  { step, job, shard }: { step: Step; job: JobHandle; shard: ClaimedShard },
): Promise<Uint8Array | 'parked' | 'changed'> {
  const runs = shard.hasRuns ? await store.shardRuns.live(step) : [];
  const taken = runs.flatMap(({ entries, data }) => (data ? [{ entries, data }] : []));
  const place = { stage: step.stage, index: step.index! };
  const outcome =
    taken.length < runs.length ? { wanted: [] } : await computer.run(job, shard, place, taken);
  if ('partial' in outcome) {
    if (runs.some(({ rebuilt }) => rebuilt)) await store.steps.warn(step, REBUILT);
    return outcome.partial;
  }
  const parking = await store.shardRuns.park(step, runs, outcome.wanted);
  if (parking === 'replanned') throw circuitsChanged();
  return parking;
}
