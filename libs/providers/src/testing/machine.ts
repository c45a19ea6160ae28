import { createHash, randomUUID } from 'node:crypto';
import { RandomStream } from '@shotyard/linalg';
import { FinalState, type Pulse } from './simulator.ts';

export interface Limits {
  readonly maxShots: number;
  readonly maxCircuits: number;
  readonly maxExecutions: number;
  readonly maxOperations: number;
}

/** Thrown by a route to answer with an error. */
export class Refusal extends Error {
  readonly status: number;

  constructor(status: number, message: string) {
    super(message);
    this.status = status;
  }
}

export function demand(condition: unknown, message: string, status = 400): asserts condition {
  if (!condition) throw new Refusal(status, message);
}

export interface Experiment {
  readonly pulses: readonly Pulse[];
  /** The qubits of a shot, in order. */
  readonly read: readonly number[];
  readonly shots: number;
  /** As the vendor counts them. */
  readonly operations: number;
}

export interface Job {
  readonly id: string;
  readonly label: string;
  readonly createdAt: string;
  readonly experiments: readonly Experiment[];
  status: 'queued' | 'done' | 'failed' | 'cancelled';
  failure?: string;
  results: { readonly state: FinalState; readonly rows: number[][] }[];
}

/** The queue and the device behind a stand-in's routes. */
export class Machine {
  readonly numQubits: number;
  readonly limits: Limits;
  /** Every job that was accepted, oldest first. */
  readonly jobs = new Map<string, Job>();
  /** `accepted` jobs; the `jobs`, `circuits` and `shots` that ran; jobs cancelled in the queue. */
  readonly counts = { accepted: 0, jobs: 0, circuits: 0, shots: 0, cancellations: 0 };
  isOnline = true;
  readonly #random: RandomStream;
  readonly #failures: string[] = [];
  readonly #repeats = new Map<string, number>();
  #isPaused = false;

  constructor(numQubits: number, limits: Limits, seed: number) {
    this.numQubits = numQubits;
    this.limits = limits;
    this.#random = new RandomStream(seed);
  }

  accept(label: string, experiments: readonly Experiment[]): Job {
    const { maxShots, maxCircuits, maxExecutions, maxOperations } = this.limits;
    demand(experiments.length >= 1 && experiments.length <= maxCircuits, 'Too many circuits.');
    demand(experiments.reduce((n, e) => n + e.shots, 0) <= maxExecutions, 'Too many executions.');
    for (const { shots, operations, pulses, read } of experiments) {
      demand(shots >= 1 && shots <= maxShots, 'Too many shots.');
      demand(operations <= maxOperations, 'Too many operations.');
      for (const qubits of [read, ...pulses.map((pulse) => pulse.qubits)]) {
        const exist = qubits.every((qubit) => qubit >= 0 && qubit < this.numQubits);
        demand(exist && new Set(qubits).size === qubits.length, `Bad qubits ${qubits.join()}.`);
      }
    }
    const [id, createdAt] = [randomUUID(), new Date().toISOString()];
    const job: Job = { id, label, createdAt, experiments, status: 'queued', results: [] };
    this.jobs.set(id, job);
    this.counts.accepted++;
    if (!this.#isPaused) this.#run(job);
    return job;
  }

  job(id: string): Job {
    const job = this.jobs.get(id);
    demand(job, 'No such job.', 404);
    return job;
  }

  /** False if the job has ended. */
  cancel(id: string): boolean {
    const job = this.job(id);
    if (job.status !== 'queued') return false;
    job.status = 'cancelled';
    this.counts.cancellations++;
    return true;
  }

  /** Jobs stay queued until `resume`. Otherwise a job runs as it is accepted. */
  pause(): void {
    this.#isPaused = true;
  }

  resume(): void {
    this.#isPaused = false;
    for (const job of this.jobs.values()) if (job.status === 'queued') this.#run(job);
  }

  failNext(message: string): void {
    this.#failures.push(message);
  }

  #run(job: Job): void {
    job.failure = this.#failures.shift();
    job.status = job.failure === undefined ? 'done' : 'failed';
    if (job.status === 'failed') return;
    // The shots depend on what is run, and not on the order in which different jobs arrive.
    const content = createHash('sha256').update(JSON.stringify(job.experiments)).digest('hex');
    this.#repeats.set(content, (this.#repeats.get(content) ?? 0) + 1);
    const random = this.#random.fork(content, this.#repeats.get(content)!);
    job.results = job.experiments.map(({ pulses, read, shots }) => {
      const state = new FinalState(pulses);
      this.counts.circuits++;
      this.counts.shots += shots;
      return { state, rows: state.sample(shots, read, random) };
    });
    this.counts.jobs++;
  }
}
