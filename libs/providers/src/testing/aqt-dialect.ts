import { upTo } from '@shotyard/linalg';
import { z } from 'zod';
import { CALIBRATED_AT, type Dialect } from './dialect.ts';
import { demand, type Experiment, type Job } from './machine.ts';
import { equator, X, Z, type Pulse } from './simulator.ts';

const qubit = z.int().min(0);
const upToOf = (most: number): z.ZodNumber => z.number().min(0).max(most);

const circuitSchema = z.strictObject({
  repetitions: z.int(),
  number_of_qubits: z.int().min(1).max(31),
  quantum_circuit: z.array(
    z.discriminatedUnion('operation', [
      z.strictObject({ operation: z.literal('RZ'), qubit, phi: z.number() }),
      z.strictObject({ operation: z.literal('R'), qubit, theta: upToOf(1), phi: upToOf(2) }),
      z.strictObject({
        operation: z.literal('RXX'),
        qubits: z.tuple([qubit, qubit]),
        theta: upToOf(0.5),
      }),
      z.strictObject({ operation: z.literal('MEASURE') }),
    ]),
  ),
});
const requestSchema = z.strictObject({
  job_type: z.literal('quantum_circuit'),
  label: z.string(),
  payload: z.strictObject({ circuits: z.array(circuitSchema) }),
});

function experimentOf(circuit: z.infer<typeof circuitSchema>): Experiment {
  const { repetitions, number_of_qubits: width, quantum_circuit: operations } = circuit;
  demand(operations.at(-1)?.operation === 'MEASURE', 'MEASURE must come last.', 422);
  const pulses = operations.slice(0, -1).map((op): Pulse => {
    demand(op.operation !== 'MEASURE', 'There must be one MEASURE.', 422);
    if (op.operation === 'RZ') return { qubits: [op.qubit], axes: [Z], radians: op.phi * Math.PI };
    const radians = op.theta * Math.PI;
    if (op.operation === 'RXX') return { qubits: op.qubits, axes: [X, X], radians };
    return { qubits: [op.qubit], axes: [equator(op.phi * Math.PI)], radians };
  });
  const fits = pulses.every(({ qubits }) => Math.max(...qubits) < width);
  demand(fits, 'A qubit lies outside the register.', 422);
  return { pulses, read: upTo(width), shots: repetitions, operations: operations.length };
}

function responseOf({ status, failure, results }: Job): object {
  if (status === 'failed') return { status: 'error', message: failure };
  if (status !== 'done') return { status };
  return { status: 'finished', result: { ...results.map(({ rows }) => rows) } };
}

function metadataOf({ id, label }: Job): object {
  const place = { resource_id: 'ibex', workspace_id: 'lab' };
  return { job_id: id, job_type: 'quantum_circuit', label, ...place };
}

function characterisationOf(numQubits: number): object {
  const measured = (value: number): object => ({ value, uncertainty: 0.001 });
  return {
    single_qubit_gate_fidelity: { ...upTo(numQubits).map((q) => measured(99.9 - q / 100)) },
    mean_two_qubit_gate_fidelity: measured(99),
    spam_fidelity_lower_bound: 99.5,
    t1_s: measured(1.2),
    t2_coherence_time_s: measured(0.4),
    readout_time_micros: 1500,
    single_qubit_gate_duration_micros: 30,
    two_qubit_gate_duration_micros: 300,
    updated_at: CALIBRATED_AT,
  };
}

export const aqtDialect: Dialect = {
  limits: { maxShots: 2000, maxCircuits: 50, maxExecutions: 100_000, maxOperations: 2000 },
  open({ machine, accounts, options, origin }) {
    const grantSchema = z.strictObject({
      grant_type: z.literal('client_credentials'),
      client_id: z.literal('client-of-the-lab'),
      client_secret: z.literal(accounts.key),
      audience: z.literal('https://arnica.aqt.eu/api'),
    });
    const secrets: Record<string, string> = options.clientCredentials
      ? { token: '', clientId: 'client-of-the-lab', clientSecret: accounts.key }
      : { token: accounts.key };
    if (!options.clientCredentials) accounts.tokens.add(accounts.key);
    return {
      entry: {
        machine: 'ibex',
        workspace: 'lab',
        url: `${origin}/api/v1`,
        tokenUrl: `${origin}/oauth/token`,
        limits: options.limits,
      },
      secrets,
      isAuthorized: (headers) => accounts.hasBearer(headers),
      routes: [
        [
          'token',
          'POST /oauth/token',
          ({ body }) => {
            demand(grantSchema.safeParse(body).success, 'Access denied.', 401);
            return accounts.grant();
          },
        ],
        [
          'describe',
          'GET /api/v1/resources/ibex',
          () => ({
            id: 'ibex',
            name: 'Ibex',
            type: 'device',
            status: machine.isOnline ? 'online' : 'maintenance',
            available_qubits: machine.numQubits,
            status_updated_at: CALIBRATED_AT,
            characterisation: characterisationOf(machine.numQubits),
          }),
        ],
        [
          'submit',
          'POST /api/v1/submit/lab/ibex',
          ({ body }) => {
            const { label, payload } = requestSchema.parse(body);
            const job = machine.accept(label, payload.circuits.map(experimentOf));
            return { job: metadataOf(job), response: { status: 'queued' } };
          },
        ],
        [
          'poll',
          'GET /api/v1/result/(.+)',
          ({ parts: [id] }) => ({
            job: metadataOf(machine.job(id)),
            response: responseOf(machine.job(id)),
          }),
        ],
        [
          'cancel',
          'DELETE /api/v1/jobs/(.+)',
          ({ parts: [id] }) => demand(machine.cancel(id), 'The job has ended.', 410),
        ],
      ],
    };
  },
};
