import { z } from 'zod';
import { describeWithin } from '../description.ts';
import { ExchangedToken, grantSchema } from '../http/credential.ts';
import { route, VendorApi } from '../http/vendor-api.ts';
import { cancelUnlessEnded, completed, expectCount, jobIdSchema } from '../outcome.ts';
import type { Provider, Submission, VendorState } from '../provider.ts';
import { sharedShots } from '../static-circuit.ts';
import {
  addressSchema,
  entrySchema,
  variableSchema,
  type Surroundings,
  type Vendor,
} from '../vendor.ts';
import { configurationSchema, ibmCalibration, ibmTarget, propertiesSchema } from './ibm-backend.ts';
import { ibmBitstrings, ibmPubs, resultSchema } from './ibm-pub.ts';

const API_VERSION = '2026-04-15';
const RAN_TOO_LONG = 1305;
const PENDING = ['queued', 'running'];

/** The circuits run as they are: mitigation is the program's business. */
const OPTIONS = {
  dynamical_decoupling: { enable: false },
  twirling: { enable_gates: false, enable_measure: false },
};

// Not Qiskit's variables, which may hold the key of a Shotyard that Qiskit is pointed at.
const settingsSchema = entrySchema.extend({
  tokenUrl: addressSchema.default('https://iam.cloud.ibm.com/identity/token'),
  variables: z
    .strictObject({
      token: variableSchema('IBM_QUANTUM_API_KEY'),
      instance: variableSchema('IBM_QUANTUM_CRN'),
    })
    .prefault({}),
});
type Settings = z.output<typeof settingsSchema>;

const statusSchema = z.object({ state: z.boolean(), status: z.string() });
const stateSchema = z.object({
  status: z
    .string()
    .toLowerCase()
    .pipe(z.enum(['queued', 'running', 'completed', 'failed', 'cancelled'])),
  reason: z.string().nullish(),
  reason_code: z.unknown().optional(),
});
const listSchema = z.object({
  jobs: z.array(z.object({ id: jobIdSchema, tags: z.array(z.string()).nullish() })),
});

/** The region is the sixth field of the instance's CRN. */
export function regionalUrl(crn: string): string {
  const region = /^crn:(?:[^:]*:){4}([a-z\d-]+):/.exec(crn)?.[1] ?? 'us-east';
  return `https://${region === 'us-east' ? '' : `${region}.`}quantum.cloud.ibm.com/api/v1`;
}

class IbmProvider implements Provider {
  readonly #settings: Settings;
  readonly #api: VendorApi;

  constructor(settings: Settings, surroundings: Surroundings) {
    const { variables, url, tokenUrl } = settings;
    const grant = new URLSearchParams({
      grant_type: 'urn:ibm:params:oauth:grant-type:apikey',
      apikey: surroundings.secret(variables.token),
    });
    const crn = surroundings.secret(variables.instance);
    const issuer = new VendorApi(surroundings.connection, tokenUrl);
    this.#settings = settings;
    this.#api = new VendorApi(surroundings.connection, url ?? regionalUrl(crn), {
      credential: new ExchangedToken(() => issuer.post('', grant, grantSchema)),
      headers: (token) => ({
        authorization: `Bearer ${token}`,
        'service-crn': crn,
        'ibm-api-version': API_VERSION,
      }),
    });
  }

  async describe(): ReturnType<Provider['describe']> {
    const { machine, limits } = this.#settings;
    const path = route`/backends/${machine}`;
    const configuration = await this.#api.get(`${path}/configuration`, configurationSchema);
    const properties = await this.#api.get(`${path}/properties`, propertiesSchema);
    const { state, status } = await this.#api.get(`${path}/status`, statusSchema);
    const target = ibmTarget(configuration);
    const device = describeWithin(limits, {
      description: `${machine} at IBM Quantum.`,
      ...target,
      calibration: ibmCalibration(properties, target.basisGates),
      limits: {
        maxShots: configuration.max_shots ?? undefined,
        maxCircuits: configuration.max_experiments ?? undefined,
        equalShots: true,
      },
    });
    return { device, online: state && status === 'active' };
  }

  async submit({ label, circuits }: Submission): Promise<string> {
    const options = { ...OPTIONS, default_shots: sharedShots(circuits) };
    const body = {
      program_id: 'sampler',
      backend: this.#settings.machine,
      tags: [label],
      params: { version: 2, support_qiskit: true, options, pubs: ibmPubs(circuits) },
    };
    return (await this.#api.post('/jobs', body, z.object({ id: jobIdSchema }))).id;
  }

  async find(label: string): Promise<string | undefined> {
    const { jobs } = await this.#api.get(
      route`/jobs?exclude_params=true&tags=${label}`,
      listSchema,
    );
    const found = jobs.find(({ tags }) => tags?.includes(label));
    if (found || jobs.length === 0) return found?.id;
    throw new Error('IBM Quantum listed jobs that lack the tag that was asked for.');
  }

  async poll(id: string, { circuits }: Submission): Promise<VendorState> {
    const { status, reason, reason_code: code } = await this.#state(id);
    if (PENDING.includes(status)) return { status: 'pending' };
    if (status === 'cancelled' && Number(code) !== RAN_TOO_LONG) return { status };
    if (status !== 'completed') {
      return { status: 'failed', message: this.#api.quote(reason ?? 'IBM gave no reason.') };
    }
    return completed(id, circuits, async () => {
      const registers = await this.#api.get(route`/jobs/${id}/results`, resultSchema);
      expectCount('results', registers.length, circuits.length);
      return { shots: registers.map((register, i) => ibmBitstrings(register, circuits[i])) };
    });
  }

  cancel(id: string): Promise<void> {
    return cancelUnlessEnded(
      () => this.#api.send('POST', route`/jobs/${id}/cancel`),
      async () => !PENDING.includes((await this.#state(id)).status),
    );
  }

  async #state(id: string): Promise<z.output<typeof stateSchema>> {
    const path = route`/jobs/${id}?exclude_params=true`;
    return (await this.#api.get(path, z.object({ state: stateSchema }))).state;
  }
}

export const ibm: Vendor<Settings> = {
  title: 'IBM Quantum',
  settings: settingsSchema,
  open: (settings, surroundings) => new IbmProvider(settings, surroundings),
};
