import { Injectable } from '@nestjs/common';
import { machineMemoryBytes } from '@shotyard/contracts';
import { Store, type WorkerOffer } from '@shotyard/store';

const FRESH_MS = 1000;

/** With no worker alive, jobs are accepted as if one were to start on this machine. */
export function largestMemory(workers: readonly WorkerOffer[]): number {
  return Math.max(0, ...workers.map((worker) => worker.memoryBytes)) || machineMemoryBytes();
}

/** What the live workers can take. */
@Injectable()
export class Fleet {
  #known = { memoryBytes: 0, at: -Infinity };

  constructor(private readonly store: Store) {}

  /** The most that one shard may use. Every submission asks, so the answer is kept for a moment. */
  async memoryBytes(): Promise<number> {
    if (performance.now() - this.#known.at > FRESH_MS) {
      const memoryBytes = largestMemory(await this.store.workers.live());
      this.#known = { memoryBytes, at: performance.now() };
    }
    return this.#known.memoryBytes;
  }
}
