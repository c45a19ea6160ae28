import { upTo } from '@shotyard/linalg';
import { z } from 'zod';
import { CALIBRATED_AT, type Dialect, type VendorOptions } from './dialect.ts';
import { demand, type Job } from './machine.ts';
import { equator, Z, type Pulse } from './simulator.ts';

const TURN = 2 * Math.PI;
const PAGE_SIZE = 25;
const CHARACTERIZATION = '617a1f8b-59d4-435d-aa33-695433d7155e';
const STATUSES = { queued: 'ready', done: 'completed', failed: 'failed', cancelled: 'canceled' };

const phase = z.number().min(-1).max(1);
const pair = { targets: z.tuple([z.int(), z.int()]), angle: z.number().min(0).max(0.25) };
const gateSchema = z.discriminatedUnion('gate', [
  z.strictObject({ gate: z.enum(['gpi', 'gpi2']), target: z.int(), phase }),
  z.strictObject({ gate: z.literal('zz'), ...pair }),
  z.strictObject({ gate: z.literal('ms'), ...pair, phases: z.tuple([phase, phase]) }),
]);
const gatesSchema = z.array(gateSchema);
const requestSchema = z.strictObject({
  type: z.enum(['ionq.circuit.v1', 'ionq.multi-circuit.v1']),
  backend: z.string(),
  name: z.string(),
  shots: z.int(),
  settings: z.object({ error_mitigation: z.object({ debiasing: z.literal(false) }) }),
  input: z.strictObject({
    gateset: z.literal('native'),
    qubits: z.int(),
    circuit: gatesSchema.optional(),
    circuits: z.array(z.strictObject({ name: z.string(), circuit: gatesSchema })).optional(),
  }),
});

function pulseOf(gate: z.infer<typeof gateSchema>, entangler: string): Pulse {
  if ('target' in gate) {
    const radians = gate.gate === 'gpi' ? TURN / 2 : TURN / 4;
    return { qubits: [gate.target], axes: [equator(TURN * gate.phase)], radians };
  }
  demand(gate.gate === entangler, `This machine has no ${gate.gate}.`);
  const axes = gate.gate === 'zz' ? [Z, Z] : gate.phases.map((turns) => equator(TURN * turns));
  return { qubits: gate.targets, axes, radians: TURN * gate.angle };
}

function decimalOf(ones: readonly number[]): string {
  return String(ones.reduce((sum, qubit) => sum + 2n ** BigInt(qubit), 0n));
}

function artifactOf(
  { state, rows }: Job['results'][number],
  kind: string,
  ideal: boolean,
): unknown {
  if (ideal) {
    return Object.fromEntries(state.distribution().map((o) => [decimalOf(o.ones), o.chance]));
  }
  if (kind === 'registers')
    return { shots: rows.map((row) => ({ registers: { output_all: row } })) };
  const decimals = rows.map((row) => decimalOf(upTo(row.length).filter((qubit) => row[qubit])));
  if (kind === 'shots') return decimals;
  if (kind === 'integers') return `[${decimals.join(', ')}]`;
  const frequencies: Record<string, number> = {};
  for (const key of decimals) frequencies[key] = (frequencies[key] ?? 0) + 1 / rows.length;
  return frequencies;
}

function resultsOf(id: string, offer: VendorOptions['results']): object {
  const link = (kind: string): object => ({ url: `/v0.4/jobs/${id}/results/${kind}` });
  if (offer === 'links') return { probabilities: link('probabilities'), shots: link('integers') };
  const artifact = (kind: string, format: string): object => ({
    [format]: { id: kind, format, media_type: 'application/json' },
  });
  return {
    ...artifact('probabilities', 'ionq.result.probabilities.json.v1'),
    ...(offer === 'shots' && artifact(offer, 'ionq.result.shots.json.v1')),
    ...(offer === 'registers' && artifact(offer, 'ionq.result.shots.json.v2')),
  };
}

const UNUSED_FIELDS = {
  dry_run: false,
  submitter_id: 'someone',
  project_id: null,
  session_id: null,
  metadata: null,
  started_at: null,
  completed_at: null,
  predicted_wait_time_ms: null,
  predicted_execution_duration_ms: null,
  execution_duration_ms: null,
  output: {},
  settings: {},
  stats: {},
};

export const ionqDialect: Dialect = {
  limits: { maxShots: 10_000, maxCircuits: 5000, maxExecutions: Infinity, maxOperations: 150_000 },
  open({ machine, accounts, options, origin }) {
    const { results: offer = 'shots', entangler = 'zz' } = options;
    const backend = offer === 'ideal' ? 'simulator' : 'qpu.forte-1';
    /** For a job of several circuits. The id of a child is its parent's, a colon and its index. */
    const childNames = new Map<string, string[]>();

    function documentOf(id: string): object {
      const [parent, index] = id.split(':');
      const { label, status, failure, createdAt } = machine.job(parent);
      const names = childNames.get(parent);
      const children = index ? undefined : names?.map((_, i) => `${id}:${i}`);
      return {
        ...UNUSED_FIELDS,
        id,
        backend,
        type: children ? 'ionq.multi-circuit.v1' : 'ionq.circuit.v1',
        name: index ? names![Number(index)] : label,
        status: STATUSES[status],
        submitted_at: createdAt,
        parent_job_id: index ? parent : null,
        child_job_ids: children ?? null,
        failure: failure ? { code: 'QuantumComputerError', message: failure } : null,
        results: status === 'done' && !children ? resultsOf(id, offer) : null,
      };
    }

    function submit(body: unknown): object {
      const { type, name, shots, input, backend: asked } = requestSchema.parse(body);
      const isSingle = type === 'ionq.circuit.v1';
      demand(asked === backend, 'No such backend.');
      demand(
        !input.circuit !== isSingle && !input.circuits === isSingle,
        'Wrong input for the type.',
      );
      const lists = input.circuits?.map(({ circuit }) => circuit) ?? [input.circuit!];
      demand(lists.flat().length <= 150_000, 'Too many gates.');
      const experiments = lists.map((gates) => {
        const pulses = gates.map((gate) => pulseOf(gate, entangler));
        const fits = pulses.every(({ qubits }) => Math.max(...qubits) < input.qubits);
        demand(fits, 'A target lies outside the register.');
        return { pulses, read: upTo(input.qubits), shots, operations: gates.length };
      });
      const { id } = machine.accept(name, experiments);
      const names = input.circuits?.map((circuit) => circuit.name);
      if (names) childNames.set(id, names);
      return { id, status: 'submitted', session_id: null };
    }

    return {
      entry: { machine: backend, url: `${origin}/v0.4`, limits: options.limits },
      secrets: { token: accounts.key },
      isAuthorized: ({ authorization }) => authorization === `apiKey ${accounts.key}`,
      routes: [
        [
          'describe',
          `GET /v0.4/backends/${backend}`,
          () => ({
            backend,
            status: machine.isOnline ? 'available' : 'unavailable',
            qubits: machine.numQubits,
            average_queue_time: 0,
            last_updated: CALIBRATED_AT,
            supported_native_gates: ['gpi', 'gpi2', entangler],
            characterization_id: offer === 'ideal' ? undefined : CHARACTERIZATION,
          }),
        ],
        [
          'describe',
          `GET /v0.4/backends/${backend}/characterizations/${CHARACTERIZATION}`,
          () => ({
            id: CHARACTERIZATION,
            date: CALIBRATED_AT,
            connectivity: upTo(machine.numQubits).flatMap((a) => upTo(a).map((b) => [a, b])),
            fidelity: { '1q': { median: 0.999 }, '2q': { median: 0.99 }, spam: { median: 0.995 } },
            timing: { t1: 10, t2: 1, '1q': 1e-4, '2q': 9e-4, readout: 2e-4, reset: 1e-4 },
          }),
        ],
        ['submit', 'POST /v0.4/jobs', ({ body }) => submit(body)],
        [
          'find',
          'GET /v0.4/jobs',
          ({ query }) => {
            const ids = [...machine.jobs.keys()].reverse();
            const start = query.has('next') ? ids.indexOf(query.get('next')!) : 0;
            const jobs = ids.slice(start, start + PAGE_SIZE).map(documentOf);
            return { jobs, next: ids[start + PAGE_SIZE] ?? null };
          },
        ],
        ['poll', 'GET /v0.4/jobs/([^/]+)', ({ parts: [id] }) => documentOf(id)],
        [
          'result',
          'GET /v0.4/jobs/([^/]+)/(?:artifacts|results)/(.+)',
          ({ parts: [id, kind] }) => {
            const [parent, index = 0] = id.split(':');
            const result = machine.job(parent).results[Number(index)];
            demand(result, 'No such artifact.', 404);
            return artifactOf(result, kind, offer === 'ideal');
          },
        ],
        [
          'cancel',
          'PUT /v0.4/jobs/([^/]+)/status/cancel',
          ({ parts: [id] }) => {
            demand(machine.cancel(id), 'The job has ended.');
            return { id, status: 'canceled' };
          },
        ],
      ],
    };
  },
};
