import { spawn, type ChildProcessByStdio } from 'node:child_process';
import { createInterface } from 'node:readline';
import type { Readable, Writable } from 'node:stream';
import { packagePath } from '@shotyard/contracts';

/** A script of peers/ that answers a line of JSON with a line of JSON. */
export class PythonProcess {
  readonly #python: ChildProcessByStdio<Writable, Readable, null>;
  readonly #lines: AsyncIterator<string, undefined>;

  /** `environment` is the folder of a virtual environment in the checkout. */
  constructor(environment: string, script: string) {
    const python = packagePath(`${environment}/bin/python`);
    this.#python = spawn(python, [packagePath(`bench/peers/${script}`)], {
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
    this.#lines = createInterface(this.#python.stdout)[Symbol.asyncIterator]();
  }

  async ask<T>(request: object): Promise<T> {
    this.#python.stdin.write(`${JSON.stringify(request)}\n`);
    const line = await this.#lines.next();
    if (line.done) throw new Error('The peers stopped. Their reason is above.');
    return JSON.parse(line.value) as T;
  }

  close(): void {
    this.#python.stdin.end();
  }
}
