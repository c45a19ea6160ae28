import { createHash } from 'node:crypto';
import {
  circuitsChanged,
  packedLength,
  type DeviceCircuit,
  type DeviceDescription,
  type RunEntry,
  type TakenRun,
} from '@shotyard/contracts';
import { packRuns } from './pack-runs.ts';
import type { TakeShots } from './sample-rows.ts';

export interface WantedRun {
  readonly entries: RunEntry[];
  readonly circuits: DeviceCircuit[];
}

/**
 * Stands for the device during one pass over a shard. It plays back the shots that have been taken,
 * and for any other circuit gives zeros and notes that it is wanted. A pass that wanted some is
 * thrown away, so no shard holds a core while a device works.
 */
export class Tape {
  readonly #taken = new Map<number, { digest: string; data: Uint8Array }>();
  readonly #wanted: { entry: RunEntry; circuit: DeviceCircuit }[] = [];
  #places = 0;

  constructor(runs: readonly TakenRun[]) {
    for (const { entries, data } of runs) {
      let at = 0;
      for (const entry of entries) {
        const own = data.subarray(at, (at += packedLength(entry)));
        this.#taken.set(entry.place, { digest: entry.digest, data: own });
      }
    }
  }

  readonly take: TakeShots = (circuits) => circuits.map((circuit) => this.#shotsOf(circuit));

  /** To be called after the pass, which counts only if this is empty. */
  wanted(limits: DeviceDescription['limits']): WantedRun[] {
    if (this.#taken.size > 0) throw circuitsChanged();
    return packRuns(this.#wanted, limits).map((run) => ({
      entries: run.map(({ entry }) => entry),
      circuits: run.map(({ circuit }) => circuit),
    }));
  }

  #shotsOf(circuit: DeviceCircuit): Uint8Array {
    const place = this.#places++;
    const digest = createHash('sha256').update(JSON.stringify(circuit)).digest('hex').slice(0, 16);
    const taken = this.#taken.get(place);
    this.#taken.delete(place);
    if (taken && taken.digest !== digest) throw circuitsChanged();
    if (taken) return taken.data;
    const { numBits, shots } = circuit;
    this.#wanted.push({ entry: { place, digest, numBits, shots }, circuit });
    return new Uint8Array(packedLength(circuit));
  }
}
