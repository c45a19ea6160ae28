import { fork, type ChildProcess } from 'node:child_process';
import { JobFailure, packagePath } from '@shotyard/contracts';
import type { JobHandle } from '@shotyard/scheduler';
import {
  UNREAD,
  type Answers,
  type Call,
  type Order,
  type ProcessOffer,
  type ReadAnswer,
  type ReadRequest,
  type Reads,
  type Reply,
} from './messages.ts';

/** A process that holds more than this after a call is replaced, which returns its memory. */
const BLOATED_BYTES = 2 ** 30;

export class ProcessDied extends Error {
  override readonly name = 'ProcessDied';
}

/**
 * A child process that computes. A thread would not do: it cannot be stopped inside a native kernel,
 * and its crash would take the worker along.
 */
export class ComputeProcess {
  /** What it offers, once it has started. */
  readonly ready: Promise<ProcessOffer>;
  /** Resolves when the process has gone and its memory is free. */
  readonly exited: Promise<void>;
  /** The job that it holds in prepared form. */
  jobId: string | undefined;
  usable = true;
  readonly #child: ChildProcess;
  /** A retry may have given the job more memory. */
  #attempt = 0;
  #death: ProcessDied | undefined;
  /** Of the job of the latest call, so that no other project's data can reach that job. */
  #reads: Reads | undefined;
  #readError: unknown;
  #waiting: { resolve(reply: Reply): void; reject(error: Error): void } | undefined;

  constructor(memoryBytes: number) {
    const heapMiB = Math.max(1024, Math.floor(memoryBytes / 2 ** 20));
    this.#child = fork(packagePath('dist/compute.js'), {
      serialization: 'advanced',
      execArgv: [`--max-old-space-size=${heapMiB}`],
      stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
    });
    this.#child.on('message', (message: Reply | ReadRequest) => {
      if ('ticket' in message) void this.#serve(message);
      else this.#waiting?.resolve(message);
    });
    this.exited = new Promise((resolve) => {
      const died = (how: string): void => {
        this.usable = false;
        this.#death = new ProcessDied(how);
        this.#waiting?.reject(this.#death);
        resolve();
      };
      this.#child.on('exit', (status, signal) => died(signal ?? `exit status ${status}`));
      this.#child.on('error', (error) => (this.#child.pid ? this.kill() : died(error.message)));
    });
    this.ready = this.#nextAnswer();
    this.ready.catch(() => this.kill());
  }

  /** One call at a time. */
  async call<Kind extends Call['kind']>(
    job: JobHandle,
    call: Call & { kind: Kind },
  ): Promise<Answers[Kind]> {
    const source =
      this.jobId === job.id && this.#attempt === job.attempt ? undefined : await job.source();
    await this.ready;
    job.signal.throwIfAborted();
    const kill = (): void => this.kill();
    job.signal.addEventListener('abort', kill);
    try {
      this.jobId = undefined;
      this.#reads = job;
      const answered = this.#nextAnswer<Answers[Kind]>(job);
      this.#child.send({ source, call } satisfies Order);
      const answer = await answered;
      this.jobId = job.id;
      this.#attempt = job.attempt;
      return answer;
    } finally {
      job.signal.removeEventListener('abort', kill);
    }
  }

  kill(): void {
    this.usable = false;
    this.#child.kill('SIGKILL');
  }

  async #serve({ ticket, wanted }: ReadRequest): Promise<void> {
    let value: unknown;
    try {
      if ('range' in wanted) value = await this.#reads?.readDataset(...wanted.range);
      else if ('job' in wanted) value = await this.#reads?.readJob(wanted.job);
      else value = await this.#reads?.devices(wanted.names);
    } catch (error) {
      this.#readError = error;
    }
    if (this.usable) this.#child.send({ ticket, value } satisfies ReadAnswer);
  }

  async #nextAnswer<Answer>(job?: JobHandle): Promise<Answer> {
    if (this.#death) throw this.#death;
    const reply = await new Promise<Reply>((resolve, reject) => {
      this.#waiting = { resolve, reject };
    });
    if (reply.residentBytes > BLOATED_BYTES) this.kill();
    if (reply.hardwareShots > 0) await job?.countShots(reply.hardwareShots);
    if ('answer' in reply) return reply.answer as Answer;
    const { code, message, stack } = reply.failure;
    // The cause may be an outage, which is no failure of the job.
    if (code === UNREAD) throw this.#readError;
    throw Object.assign(new JobFailure(code, message), stack && { stack });
  }
}
