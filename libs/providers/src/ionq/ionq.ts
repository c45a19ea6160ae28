import { RandomStream } from '@shotyard/linalg';
import { z } from 'zod';
import { describeWithin } from '../description.ts';
import { fixedToken } from '../http/credential.ts';
import { route, VendorApi } from '../http/vendor-api.ts';
import { cancelUnlessEnded, completed, expectCount, jobIdSchema } from '../outcome.ts';
import { Rejected, type Provider, type Submission, type VendorState } from '../provider.ts';
import { readStatic, sharedShots } from '../static-circuit.ts';
import { entrySchema, variableSchema, type Surroundings, type Vendor } from '../vendor.ts';
import { findJob } from './find-job.ts';
import { backendSchema, characterizationSchema, ionqTarget } from './ionq-backend.ts';
import { IONQ_GATES, ionqGates } from './ionq-circuit.ts';
import { jobSchema, readResult, type CircuitResult, type Job } from './ionq-results.ts';

const MOST_SHOTS = 10_000;
const MOST_CIRCUITS = 5000;
/** Of all the circuits of a job, so the more circuits there may be, the shorter each must be. */
const MOST_GATES = 150_000;
const USUAL_CIRCUITS = 30;
const PENDING = ['submitted', 'ready', 'started'];

const settingsSchema = entrySchema.extend({
  variables: z.strictObject({ token: variableSchema('IONQ_API_KEY') }).prefault({}),
});
type Settings = z.output<typeof settingsSchema>;

const circuitName = (index: number): string => `circuit-${index}`;

/** By the names that were sent, where the children bear them, and else as they are listed. */
function inCircuitOrder(children: readonly Job[]): readonly Job[] {
  const byName = new Map(children.map((child) => [child.name, child]));
  const ordered = children.flatMap((_, i) => byName.get(circuitName(i)) ?? []);
  if (ordered.length === 0) return children;
  expectCount('child jobs named for their circuits', ordered.length, children.length);
  return ordered;
}

/** What has been fetched of a completed job. It takes two requests for each circuit. */
interface Download {
  readonly children: Job[];
  readonly results: CircuitResult[];
}

class IonqProvider implements Provider {
  readonly #settings: Settings;
  readonly #api: VendorApi;
  /** Those that an error cut short. Begun anew each time, one might never get past a rate limit. */
  readonly #unfinished = new Map<string, Download>();

  constructor(settings: Settings, surroundings: Surroundings) {
    this.#settings = settings;
    this.#api = new VendorApi(surroundings.connection, settings.url ?? 'https://api.ionq.co/v0.4', {
      credential: fixedToken(surroundings.secret(settings.variables.token)),
      headers: (token) => ({ authorization: `apiKey ${token}` }),
    });
  }

  async describe(): ReturnType<Provider['describe']> {
    const { machine, limits } = this.#settings;
    const backend = await this.#api.get(route`/backends/${machine}`, backendSchema);
    const { qubits, characterization_id: id, supported_native_gates: native } = backend;
    const entangler = native?.includes('ms') && !native.includes('zz') ? 'rxx' : 'cz';
    const path = id && route`/backends/${machine}/characterizations/${id}`;
    const figures = path ? await this.#api.get(path, characterizationSchema) : undefined;
    const maxCircuits = Math.min(limits.maxCircuits ?? USUAL_CIRCUITS, MOST_CIRCUITS);
    // An RXX may need two more gates to bring its angle into range.
    const maxOperations = Math.floor(MOST_GATES / maxCircuits / (entangler === 'rxx' ? 3 : 1));
    const device = describeWithin(limits, {
      description: `${machine} at IonQ.`,
      numQubits: qubits,
      basisGates: ['rz', 'sx', 'x', entangler],
      ...(figures && ionqTarget(figures, qubits, entangler)),
      limits: { maxShots: MOST_SHOTS, maxCircuits, maxOperations, equalShots: true },
    });
    return { device, online: backend.status === 'available' };
  }

  async submit({ label, circuits }: Submission): Promise<string> {
    const read = circuits.map((circuit) => readStatic(circuit, IONQ_GATES));
    const lists = read.map((circuit, i) => ({ name: circuitName(i), circuit: ionqGates(circuit) }));
    const gates = lists.reduce((sum, { circuit }) => sum + circuit.length, 0);
    if (gates > MOST_GATES) {
      throw new Rejected(`The job has ${gates} gates, and IonQ takes ${MOST_GATES}.`);
    }
    const isSingle = lists.length === 1;
    const body = {
      type: isSingle ? 'ionq.circuit.v1' : 'ionq.multi-circuit.v1',
      backend: this.#settings.machine,
      name: label,
      shots: sharedShots(circuits),
      settings: { error_mitigation: { debiasing: false, symmetry_verification: false } },
      input: {
        gateset: 'native',
        qubits: Math.max(...read.map(({ width }) => width)),
        ...(isSingle ? { circuit: lists[0].circuit } : { circuits: lists }),
      },
    };
    return (await this.#api.post('/jobs', body, z.object({ id: jobIdSchema }))).id;
  }

  find(label: string, since: Date): Promise<string | undefined> {
    return findJob(this.#api, label, since);
  }

  async poll(id: string, submission: Submission): Promise<VendorState> {
    const job = await this.#job(id);
    if (job.status !== 'completed') return this.#incomplete(job);
    const download = this.#unfinished.get(id) ?? { children: [], results: [] };
    this.#unfinished.delete(id);
    try {
      return await this.#collect(job, submission, download);
    } catch (error) {
      if (this.#unfinished.size > this.#settings.maxPending) this.#unfinished.clear();
      this.#unfinished.set(id, download);
      throw error;
    }
  }

  cancel(id: string): Promise<void> {
    return cancelUnlessEnded(
      () => this.#api.send('PUT', route`/jobs/${id}/status/cancel`),
      async () => !PENDING.includes((await this.#job(id)).status),
    );
  }

  #job(id: string): Promise<Job> {
    return this.#api.get(route`/jobs/${id}`, jobSchema);
  }

  #incomplete({ status, failure }: Job): VendorState {
    if (PENDING.includes(status)) return { status: 'pending' };
    if (status === 'canceled') return { status: 'cancelled' };
    const reason = failure?.message ?? failure?.error ?? 'IonQ gave no reason.';
    return { status: 'failed', message: this.#api.quote(reason) };
  }

  async #collect(job: Job, submission: Submission, download: Download): Promise<VendorState> {
    const { label, circuits } = submission;
    const { children, results } = download;
    for (const id of [...new Set(job.child_job_ids)].slice(children.length)) {
      const child = await this.#job(id);
      if (child.status !== 'completed') return this.#incomplete(child);
      children.push(child);
    }
    return completed(job.id, circuits, async () => {
      const jobs = circuits.length === 1 ? [job] : inCircuitOrder(children);
      expectCount('child jobs', jobs.length, circuits.length);
      const read = circuits.map((circuit) => readStatic(circuit, IONQ_GATES));
      const width = Math.max(...read.map((circuit) => circuit.width));
      const isMeasured = this.#settings.machine !== 'simulator';
      for (let i = results.length; i < jobs.length; i++) {
        const random = new RandomStream(label).fork(i);
        const reading = { ...read[i], width, shots: circuits[i].shots, isMeasured, random };
        results.push(await readResult(this.#api, jobs[i], reading));
      }
      return { shots: results.map((r) => r.shots), rebuilt: results.some((r) => r.rebuilt) };
    });
  }
}

export const ionq: Vendor<Settings> = {
  title: 'IonQ',
  settings: settingsSchema,
  open: (settings, surroundings) => new IonqProvider(settings, surroundings),
};
