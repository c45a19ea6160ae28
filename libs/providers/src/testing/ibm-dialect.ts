import { deflateSync } from 'node:zlib';
import { writeNpy } from '@shotyard/formats';
import { upTo } from '@shotyard/linalg';
import { z } from 'zod';
import { CALIBRATED_AT, type Dialect } from './dialect.ts';
import { readIsaCircuit } from './ibm-qasm.ts';
import { demand, type Job } from './machine.ts';

const CRN = 'crn:v1:bluemix:public:quantum-computing:eu-de:a/0123:4567::';
const BACKEND = 'ibm_line';
const STATUSES = { queued: 'Queued', done: 'Completed', failed: 'Failed', cancelled: 'Cancelled' };

const requestSchema = z.strictObject({
  program_id: z.literal('sampler'),
  backend: z.literal(BACKEND),
  tags: z.tuple([z.string()]),
  params: z.strictObject({
    version: z.literal(2),
    support_qiskit: z.literal(true),
    options: z.object({}),
    pubs: z.array(z.tuple([z.string(), z.object({ __type__: z.literal('ndarray') }), z.int()])),
  }),
});

const tag = (type: string, value: unknown): object => ({ __type__: type, __value__: value });

function figure(name: string, value: number, unit = ''): object {
  return { date: CALIBRATED_AT, name, unit, value };
}

function pubResultOf(rows: number[][], register: string): object {
  const bits = rows[0].length;
  const width = Math.ceil(bits / 8);
  const data = new Uint8Array(rows.length * width);
  for (const [shot, row] of rows.entries()) {
    row.forEach((value, bit) => (data[(shot + 1) * width - 1 - (bit >> 3)] |= value << (bit % 8)));
  }
  const file = deflateSync(writeNpy({ shape: [rows.length, width], data }), { level: 1 });
  const array = tag('BitArray', { num_bits: bits, array: tag('ndarray', file.toString('base64')) });
  const names = { field_names: [register], field_types: ['BitArray'] };
  const bin = tag('DataBin', { ...names, shape: [], fields: { [register]: array } });
  return tag('SamplerPubResult', { data: bin, metadata: { circuit_metadata: {} } });
}

function documentOf({ id, label, createdAt, status, failure }: Job): object {
  const state = { status: STATUSES[status], reason: failure };
  return {
    id,
    backend: BACKEND,
    program: { id: 'sampler' },
    created: createdAt,
    tags: [label],
    state,
  };
}

export const ibmDialect: Dialect = {
  limits: { maxShots: 100_000, maxCircuits: 300, maxExecutions: 1e7, maxOperations: Infinity },
  open({ machine, accounts, options, origin }) {
    const { entangler = 'cz' } = options;
    const qubits = upTo(machine.numQubits);
    // An ECR goes one way only, and not the same way on every link.
    const couplings = qubits.slice(1).flatMap((q) => {
      const [up, down] = [
        [q - 1, q],
        [q, q - 1],
      ];
      return entangler === 'ecr' ? [q % 2 ? down : up] : [up, down];
    });
    const gates = [
      ...['id', 'rz', 'sx', 'x'].map((name) => ({ name, coupling_map: qubits.map((q) => [q]) })),
      { name: entangler, coupling_map: couplings },
    ];
    const registers = new Map<string, string[]>();

    const configuration = {
      backend_name: BACKEND,
      backend_version: '1.0.0',
      online_date: CALIBRATED_AT,
      n_qubits: qubits.length,
      basis_gates: gates.map(({ name }) => name),
      gates: gates.map((gate) => ({ ...gate, parameters: [], qasm_def: '' })),
      coupling_map: couplings,
      max_shots: machine.limits.maxShots,
      max_experiments: machine.limits.maxCircuits,
      ...{ local: false, simulator: false, conditional: false, open_pulse: false, memory: true },
    };
    const properties = {
      backend_name: BACKEND,
      backend_version: '1.0.0',
      last_update_date: CALIBRATED_AT,
      general: [],
      qubits: qubits.map((q) => [
        figure('T1', 200 + q, 'us'),
        figure('T2', 100 + q, 'us'),
        figure('readout_error', 0.02),
        figure('prob_meas1_prep0', 0.01),
        figure('prob_meas0_prep1', 0.03),
        figure('readout_length', 1500, 'ns'),
      ]),
      gates: gates.flatMap(({ name, coupling_map: loci }) =>
        loci.map((locus) => ({
          gate: name,
          qubits: locus,
          parameters: [
            figure('gate_error', name === 'rz' ? 0 : locus.length === 1 ? 0.001 : 0.01),
            figure('gate_length', name === 'rz' ? 0 : 32 * locus.length, 'ns'),
          ],
        })),
      ),
    };

    function grant(body: unknown): object {
      const { grant_type: type, apikey } = body as Record<string, string>;
      demand(type === 'urn:ibm:params:oauth:grant-type:apikey', 'Unknown grant.');
      demand(apikey === accounts.key, `The key ${apikey} could not be found.`);
      return accounts.grant();
    }

    function submit(body: unknown): object {
      const { tags, params } = requestSchema.parse(body);
      const experiments = params.pubs.map(([text, , shots]) => {
        demand(shots === params.pubs[0][2], 'All PUBs must have the same shots.');
        return { ...readIsaCircuit(text, entangler, couplings), shots };
      });
      const { id } = machine.accept(tags[0], experiments);
      registers.set(
        id,
        experiments.map(({ register }) => register),
      );
      return { id, backend: BACKEND };
    }

    function resultOf(id: string): object {
      const { status, results } = machine.job(id);
      demand(status === 'done', 'The job has no result.', 404);
      const spans = tag('ExecutionSpans', { spans: [] });
      return tag('PrimitiveResult', {
        pub_results: results.map(({ rows }, i) => pubResultOf(rows, registers.get(id)![i])),
        metadata: { version: 2, execution: { execution_spans: spans } },
      });
    }

    const { maxExecutions, maxOperations } = options.limits ?? {};
    return {
      entry: {
        machine: BACKEND,
        url: `${origin}/api/v1`,
        tokenUrl: `${origin}/identity/token`,
        limits: { maxExecutions, maxOperations },
      },
      secrets: { token: accounts.key, instance: CRN },
      isAuthorized: (headers) =>
        accounts.hasBearer(headers) &&
        headers['service-crn'] === CRN &&
        'ibm-api-version' in headers,
      routes: [
        ['token', 'POST /identity/token', ({ body }) => grant(body)],
        ['describe', `GET /api/v1/backends/${BACKEND}/configuration`, () => configuration],
        ['describe', `GET /api/v1/backends/${BACKEND}/properties`, () => properties],
        [
          'describe',
          `GET /api/v1/backends/${BACKEND}/status`,
          () => ({ state: true, status: machine.isOnline ? 'active' : 'maintenance' }),
        ],
        ['submit', 'POST /api/v1/jobs', ({ body }) => submit(body)],
        [
          'find',
          'GET /api/v1/jobs',
          ({ query }) => {
            const jobs = [...machine.jobs.values()].filter((job) => query.has('tags', job.label));
            return { jobs: jobs.map(documentOf), count: jobs.length };
          },
        ],
        ['poll', 'GET /api/v1/jobs/([^/]+)', ({ parts: [id] }) => documentOf(machine.job(id))],
        ['result', 'GET /api/v1/jobs/([^/]+)/results', ({ parts: [id] }) => resultOf(id)],
        [
          'cancel',
          'POST /api/v1/jobs/([^/]+)/cancel',
          ({ parts: [id] }) => demand(machine.cancel(id), 'The job has ended.', 409),
        ],
      ],
    };
  },
};
