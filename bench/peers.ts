import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import { packagePath } from '@shotyard/contracts';

/** See peers/contest.py. */
export interface Contest {
  readonly job: object;
  readonly settings: Record<string, string[]>;
  readonly once: Record<string, number | undefined>;
  readonly format: 'json' | 'npz';
}

/** The Python process that runs the peers and judges answers. See peers/serve.py. */
export class Peers {
  readonly #python = spawn(packagePath('.venv/bin/python'), [packagePath('bench/peers/serve.py')], {
    env: {
      ...process.env,
      // These would hold NumPy's BLAS to slower kernels.
      OPENBLAS_CORETYPE: undefined,
      OPENBLAS_L2_SIZE: undefined,
      // Shotyard asks for huge pages, so the peers get them too.
      GLIBC_TUNABLES: 'glibc.malloc.hugetlb=1',
    },
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  readonly #lines = createInterface(this.#python.stdout)[Symbol.asyncIterator]();

  load(contest: string): Promise<Contest> {
    return this.#ask({ load: contest });
  }

  /** Seconds for one run, whose answer is judged too. */
  time(peer: string, setting: string): Promise<number> {
    return this.#ask({ peer, setting });
  }

  /** Hands over a file that the peers work on. */
  receive(path: string): Promise<void> {
    return this.#ask({ receive: path });
  }

  /** The peer's fastest setting, and its seconds. */
  async fastest(peer: string, settings: string[]): Promise<[string, number]> {
    const seconds: number[] = [];
    for (const setting of settings) seconds.push(await this.time(peer, setting));
    return [settings[seconds.indexOf(Math.min(...seconds))], Math.min(...seconds)];
  }

  /** Rejects unless the answer is right. */
  judge(answer: unknown): Promise<void> {
    return this.#ask({ judge: answer });
  }

  close(): void {
    this.#python.stdin.end();
  }

  async #ask<T>(request: object): Promise<T> {
    this.#python.stdin.write(`${JSON.stringify(request)}\n`);
    const line = await this.#lines.next();
    if (line.done) throw new Error('The peers stopped. Their reason is above.');
    return JSON.parse(line.value) as T;
  }
}
