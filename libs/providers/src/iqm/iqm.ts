import { upTo } from '@shotyard/linalg';
import { z } from 'zod';
import { describeWithin } from '../description.ts';
import { fixedToken } from '../http/credential.ts';
import { route, VendorApi } from '../http/vendor-api.ts';
import {
  bitstringsOfRows,
  cancelUnlessEnded,
  completed,
  expectCount,
  jobIdSchema,
} from '../outcome.ts';
import { Rejected, type Provider, type Submission, type VendorState } from '../provider.ts';
import { sharedShots } from '../static-circuit.ts';
import { entrySchema, variableSchema, type Surroundings, type Vendor } from '../vendor.ts';
import {
  architectureSchema,
  iqmTarget,
  observationSetSchema,
  type ObservationSet,
} from './iqm-architecture.ts';
import { IQM_BASIS, iqmInstructions, iqmJson, MEASUREMENT_KEY } from './iqm-circuit.ts';

const RESONANCE = 'https://resonance.iqm.tech/api/v1';
const PENDING = ['waiting', 'processing'];

const settingsSchema = entrySchema.extend({
  variables: z.strictObject({ token: variableSchema('IQM_TOKEN') }).prefault({}),
});
type Settings = z.output<typeof settingsSchema>;

const limitsSchema = z.object({
  max_executions_per_job: z.int(),
  max_instructions_per_circuit: z.int(),
  max_circuits_per_job: z.int().nullish(),
  max_shots_per_circuit: z.int().nullish(),
});
const jobSchema = z.object({
  status: z.enum(['waiting', 'processing', 'completed', 'failed', 'cancelled']),
  errors: z.array(z.object({ message: z.string().nullish() })).nullish(),
});
const measurementsSchema = z.array(z.record(z.string(), z.unknown()));

/** IQM Server has no list of jobs, so a lost submission cannot be found. */
class IqmProvider implements Provider {
  readonly #settings: Settings;
  readonly #api: VendorApi;

  constructor(settings: Settings, surroundings: Surroundings) {
    this.#settings = settings;
    this.#api = new VendorApi(surroundings.connection, settings.url ?? RESONANCE, {
      credential: fixedToken(surroundings.secret(settings.variables.token)),
      headers: (token) => ({ authorization: `Bearer ${token}` }),
    });
  }

  async describe(): ReturnType<Provider['describe']> {
    const { machine } = this.#settings;
    const computer = route`/quantum-computers/${machine}`;
    const limits = await this.#api.get(`${computer}/limits`, limitsSchema);
    const health = await this.#api.get(`${computer}/health`, z.object({ healthy: z.boolean() }));
    const architecture = await this.#api.get(
      route`/calibration-sets/${machine}/default/dynamic-quantum-architecture`,
      architectureSchema,
    );
    const set = route`/calibration-sets/${machine}/${architecture.calibration_set_id}`;
    const sets = [await this.#observations(set), await this.#observations(`${set}/metrics`)];
    const device = describeWithin(this.#settings.limits, {
      description: `${machine} at IQM.`,
      basisGates: IQM_BASIS,
      ...iqmTarget(architecture, sets.flat()),
      limits: {
        maxShots: limits.max_shots_per_circuit ?? undefined,
        maxCircuits: limits.max_circuits_per_job ?? undefined,
        maxExecutions: limits.max_executions_per_job,
        maxOperations: limits.max_instructions_per_circuit,
        equalShots: true,
      },
    });
    return { device, online: health.healthy };
  }

  async submit({ label, circuits }: Submission): Promise<string> {
    const body = {
      circuits: circuits.map((circuit, i) => ({
        name: `circuit-${i}`,
        instructions: iqmInstructions(circuit),
      })),
      shots: sharedShots(circuits),
      // Heralding would drop shots, and decoupling would add gates.
      heralding_mode: 'none',
      dd_mode: 'disabled',
    };
    const path = route`/jobs/${this.#settings.machine}/circuit?tag=${label}`;
    return (await this.#api.post(path, iqmJson(body), z.object({ id: jobIdSchema }))).id;
  }

  async poll(id: string, { circuits }: Submission): Promise<VendorState> {
    const { status, errors } = await this.#api.get(route`/jobs/${id}`, jobSchema);
    if (PENDING.includes(status)) return { status: 'pending' };
    if (status === 'cancelled') return { status };
    if (status === 'failed') {
      const reason = errors?.map(({ message }) => message).join('; ') || 'IQM gave no reason.';
      return { status, message: this.#api.quote(reason) };
    }
    return completed(id, circuits, async () => {
      const path = route`/jobs/${id}/artifacts/measurements`;
      const results = await this.#api.get(path, measurementsSchema);
      expectCount('results', results.length, circuits.length);
      const shots = circuits.map(({ numBits }, i) =>
        bitstringsOfRows(results[i][MEASUREMENT_KEY], numBits, upTo(numBits)),
      );
      return { shots };
    });
  }

  cancel(id: string): Promise<void> {
    return cancelUnlessEnded(
      () => this.#api.send('POST', route`/jobs/${id}/cancel`),
      async () => !PENDING.includes((await this.#api.get(route`/jobs/${id}`, jobSchema)).status),
    );
  }

  /** A set may have no metrics, or an account no right to see them. The machine still runs. */
  async #observations(path: string): Promise<ObservationSet[]> {
    try {
      return [await this.#api.get(path, observationSetSchema)];
    } catch (error) {
      if (error instanceof Rejected) return [];
      throw error;
    }
  }
}

export const iqm: Vendor<Settings> = {
  title: 'IQM',
  settings: settingsSchema,
  open: (settings, surroundings) => new IqmProvider(settings, surroundings),
};
