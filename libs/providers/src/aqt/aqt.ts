import { z } from 'zod';
import { describeWithin } from '../description.ts';
import { ExchangedToken, fixedToken, grantSchema, type Credential } from '../http/credential.ts';
import { route, VendorApi } from '../http/vendor-api.ts';
import {
  bitstringsOfRows,
  cancelUnlessEnded,
  completed,
  expectCount,
  jobIdSchema,
} from '../outcome.ts';
import type { Provider, Submission, VendorState } from '../provider.ts';
import { readStatic } from '../static-circuit.ts';
import {
  addressSchema,
  entrySchema,
  variableSchema,
  type Surroundings,
  type Vendor,
} from '../vendor.ts';
import { AQT_BASIS, aqtCircuit, MOST_OPERATIONS } from './aqt-circuit.ts';
import { aqtCalibration, resourceSchema } from './aqt-resource.ts';

const AUDIENCE = 'https://arnica.aqt.eu/api';
const MOST_QUBITS = 31;
const LIMITS = { maxShots: 2000, maxCircuits: 50, maxOperations: MOST_OPERATIONS };

const settingsSchema = entrySchema.extend({
  workspace: z.string().regex(/^\w/, 'Must be the id of a workspace.'),
  tokenUrl: addressSchema.default('https://arnica.eu.auth0.com/oauth/token'),
  variables: z
    .strictObject({
      token: variableSchema('AQT_TOKEN'),
      clientId: variableSchema('AQT_CLIENT_ID'),
      clientSecret: variableSchema('AQT_CLIENT_SECRET'),
    })
    .prefault({}),
});
type Settings = z.output<typeof settingsSchema>;

const submittedSchema = z.object({ job: z.object({ job_id: jobIdSchema }) });
const jobSchema = z.object({
  response: z.object({
    status: z.enum(['queued', 'ongoing', 'finished', 'error', 'cancelled']),
    message: z.string().nullish(),
    result: z.unknown().optional(),
  }),
});

function credentialOf({ variables, tokenUrl }: Settings, surroundings: Surroundings): Credential {
  if (surroundings.isSet(variables.token) || !surroundings.isSet(variables.clientId)) {
    return fixedToken(surroundings.secret(variables.token));
  }
  const grant = {
    grant_type: 'client_credentials',
    client_id: surroundings.secret(variables.clientId),
    client_secret: surroundings.secret(variables.clientSecret),
    audience: AUDIENCE,
  };
  const issuer = new VendorApi(surroundings.connection, tokenUrl);
  return new ExchangedToken(() => issuer.post('', grant, grantSchema));
}

/** Arnica has no list of jobs, so a lost submission cannot be found. */
class AqtProvider implements Provider {
  readonly #settings: Settings;
  readonly #api: VendorApi;

  constructor(settings: Settings, surroundings: Surroundings) {
    this.#settings = settings;
    this.#api = new VendorApi(surroundings.connection, settings.url ?? `${AUDIENCE}/v1`, {
      credential: credentialOf(settings, surroundings),
      headers: (token) => ({ authorization: `Bearer ${token}` }),
    });
  }

  async describe(): ReturnType<Provider['describe']> {
    const { machine, limits } = this.#settings;
    const resource = await this.#api.get(route`/resources/${machine}`, resourceSchema);
    const numQubits = Math.min(resource.available_qubits, MOST_QUBITS);
    const { characterisation } = resource;
    const device = describeWithin(limits, {
      description: this.#api.quote(`${resource.name} at AQT.`),
      numQubits,
      basisGates: AQT_BASIS,
      calibration: characterisation ? aqtCalibration(characterisation, numQubits) : undefined,
      limits: { ...LIMITS, equalShots: false },
    });
    return { device, online: resource.status === 'online' };
  }

  async submit({ label, circuits }: Submission): Promise<string> {
    const { workspace, machine } = this.#settings;
    const payload = { circuits: circuits.map(aqtCircuit) };
    const body = { job_type: 'quantum_circuit', label, payload };
    const path = route`/submit/${workspace}/${machine}`;
    return (await this.#api.post(path, body, submittedSchema)).job.job_id;
  }

  async poll(id: string, { circuits }: Submission): Promise<VendorState> {
    const { status, message, result } = await this.#job(id);
    if (status === 'queued' || status === 'ongoing') return { status: 'pending' };
    if (status === 'cancelled') return { status };
    if (status === 'error') {
      return { status: 'failed', message: this.#api.quote(message ?? 'AQT gave no reason.') };
    }
    return completed(id, circuits, () => {
      const byIndex = new Map(Object.entries(result ?? {}));
      expectCount('results', byIndex.size, circuits.length);
      const shots = circuits.map((circuit, i) => {
        const { width, measured } = readStatic(circuit, AQT_BASIS);
        return bitstringsOfRows(byIndex.get(String(i)), width, measured);
      });
      return { shots };
    });
  }

  cancel(id: string): Promise<void> {
    return cancelUnlessEnded(
      () => this.#api.send('DELETE', route`/jobs/${id}`),
      async () => !['queued', 'ongoing'].includes((await this.#job(id)).status),
    );
  }

  async #job(id: string): Promise<z.output<typeof jobSchema>['response']> {
    return (await this.#api.get(route`/result/${id}`, jobSchema)).response;
  }
}

export const aqt: Vendor<Settings> = {
  title: 'AQT',
  settings: settingsSchema,
  open: (settings, surroundings) => new AqtProvider(settings, surroundings),
};
