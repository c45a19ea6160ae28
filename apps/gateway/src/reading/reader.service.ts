import { Injectable, PayloadTooLargeException, type OnApplicationShutdown } from '@nestjs/common';
import { codeOf, InputError, packagePath } from '@shotyard/contracts';
import { Piscina } from 'piscina';
import { movableBuffers } from './movable-buffers.ts';
import type { Outcome, Tasks } from './thread.ts';

const HEAP_MIB = 4096;

/** Parses and checks users' data in other threads, so that a large job holds up no other request. */
@Injectable()
export class Reader implements OnApplicationShutdown {
  readonly #threads = new Piscina({
    filename: packagePath('dist/reader.js'),
    minThreads: 1,
    maxThreads: 4,
    idleTimeout: 60_000,
    resourceLimits: { maxOldGenerationSizeMb: HEAP_MIB },
  });

  /** `given` are bytes of the argument that the caller is done with, which saves copying them. */
  async run<Task extends keyof Tasks>(
    task: Task,
    argument: Parameters<Tasks[Task]>[0],
    given?: Uint8Array,
  ): Promise<ReturnType<Tasks[Task]>> {
    let outcome: Outcome<ReturnType<Tasks[Task]>>;
    try {
      const transferList = movableBuffers([given]);
      outcome = (await this.#threads.run({ task, argument }, { transferList })) as typeof outcome;
    } catch (error) {
      if (codeOf(error) !== 'ERR_WORKER_OUT_OF_MEMORY') throw error;
      throw new PayloadTooLargeException(
        `Reading this takes more than ${HEAP_MIB} MiB of memory. Split it into smaller parts.`,
      );
    }
    if ('problems' in outcome) throw new InputError(outcome.problems);
    return outcome.answer;
  }

  async onApplicationShutdown(): Promise<void> {
    await this.#threads.destroy();
  }
}
