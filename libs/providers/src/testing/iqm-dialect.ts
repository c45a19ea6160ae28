import { upTo } from '@shotyard/linalg';
import { z } from 'zod';
import { CALIBRATED_AT, type Dialect, type Incoming } from './dialect.ts';
import { demand, type Experiment, type Job } from './machine.ts';
import { equator, type Pulse } from './simulator.ts';

const SET = 'cd4dd889-b88b-4370-ba01-eb8262ad9c53';
const STATUSES = { queued: 'waiting', done: 'completed', failed: 'failed', cancelled: 'cancelled' };

const locus = z.array(z.string()).min(1);
const instructionSchema = z.discriminatedUnion('name', [
  z.strictObject({
    name: z.literal('prx'),
    locus: locus.length(1),
    args: z.strictObject({ angle: z.number(), phase: z.number() }),
  }),
  z.strictObject({ name: z.literal('measure'), locus, args: z.strictObject({ key: z.string() }) }),
  z.strictObject({ name: z.enum(['cz', 'barrier']), locus, args: z.strictObject({}) }),
]);
const requestSchema = z.strictObject({
  circuits: z.array(z.strictObject({ name: z.string(), instructions: z.array(instructionSchema) })),
  shots: z.int(),
  heralding_mode: z.literal('none').optional(),
  dd_mode: z.literal('disabled').optional(),
});

function experimentOf(
  instructions: z.infer<typeof instructionSchema>[],
  names: readonly string[],
): Omit<Experiment, 'shots'> & { key: string } {
  const last = instructions.at(-1);
  demand(last?.name === 'measure', 'The circuit must end with its measurement.');
  const pulses = instructions.slice(0, -1).flatMap((instruction): Pulse[] => {
    const qubits = instruction.locus.map((name) => names.indexOf(name));
    demand(!qubits.includes(-1), 'No such qubit.');
    if (instruction.name === 'barrier') return [];
    if (instruction.name === 'prx') {
      return [{ qubits, axes: [equator(instruction.args.phase)], radians: instruction.args.angle }];
    }
    const isLink = qubits.length === 2 && Math.abs(qubits[0] - qubits[1]) === 1;
    demand(instruction.name === 'cz' && isLink, `${instruction.locus.join()} is not calibrated.`);
    return [{ qubits, isCz: true }];
  });
  const read = last.locus.map((name) => names.indexOf(name));
  return { pulses, read, key: last.args.key, operations: instructions.length };
}

function documentOf({ id, label, status, failure }: Job): object {
  const errors = failure ? [{ source: 'iqm-station-control', message: failure }] : [];
  return { id, type: 'circuit', tag: label, status: STATUSES[status], errors };
}

function gateOf(implementation: string, loci: string[][]): object {
  return {
    implementations: { [implementation]: { loci } },
    default_implementation: implementation,
    override_default_implementation: {},
  };
}

function observationSet(type: string, figures: [string, number][]): object {
  const times = { created_timestamp: CALIBRATED_AT, modified_timestamp: CALIBRATED_AT };
  return {
    observation_set_id: SET,
    observation_set_type: type,
    dut_label: 'M1',
    created_timestamp: CALIBRATED_AT,
    end_timestamp: CALIBRATED_AT,
    observations: figures.map(([name, value], i) => {
      const unit = /(duration|time)$/.test(name) ? 's' : '';
      return { observation_id: i, dut_field: name, value, unit, invalid: false, ...times };
    }),
  };
}

export const iqmDialect: Dialect = {
  limits: { maxShots: 100_000, maxCircuits: 200, maxExecutions: 1e6, maxOperations: 10_000 },
  open({ machine, accounts, origin }) {
    const names = upTo(machine.numQubits).map((i) => `QB${i + 1}`);
    const singles = names.map((name) => [name]);
    const links = names.slice(1).map((name, i) => [name, names[i]]);
    const keys = new Map<string, string[]>();
    const architecture = {
      calibration_set_id: SET,
      qubits: names.toSorted(),
      computational_resonators: [],
      gates: {
        prx: gateOf('drag_crf', singles),
        measure: gateOf('constant', singles),
        cz: gateOf('tgss', links),
      },
    };
    const settings = observationSet('calibration-set', [
      ...names.map((name): [string, number] => [`gates.prx.drag_crf.${name}.duration`, 2e-8]),
      ...links.map((link): [string, number] => [`gates.cz.tgss.${link.join('__')}.duration`, 6e-8]),
    ]);
    const metrics = observationSet('quality-metric-set', [
      ...names.flatMap((name, i): [string, number][] => [
        [`characterization.model.${name}.t1_time`, (40 + i) / 1e6],
        [`characterization.model.${name}.t2_time`, (20 + i) / 1e6],
        [`metrics.rb.prx.drag_crf.${name}.fidelity:par=d2`, 0.999],
        [`metrics.ssro.measure.constant.${name}.error_0_to_1`, 0.01],
        [`metrics.ssro.measure.constant.${name}.error_1_to_0`, 0.03],
      ]),
      ...links.map((link): [string, number] => [
        `metrics.irb.cz.tgss.${link.join('__')}.fidelity:par=d2`,
        0.99,
      ]),
    ]);

    function submit({ body, content, query }: Incoming): object {
      const label = query.get('tag') ?? '';
      demand(!/"(angle|phase)": *-?\d+ *[,}]/.test(content), 'An angle must be a float.');
      const { circuits, shots } = requestSchema.parse(body);
      demand(label.length <= 50, 'The tag is too long.');
      const experiments = circuits.map((c) => ({ ...experimentOf(c.instructions, names), shots }));
      const job = machine.accept(label, experiments);
      keys.set(
        job.id,
        experiments.map(({ key }) => key),
      );
      return documentOf({ ...job, status: 'queued', failure: undefined });
    }

    const set = `GET /api/v1/calibration-sets/garnet/(?:default|${SET})`;
    return {
      entry: { machine: 'garnet', url: `${origin}/api/v1` },
      secrets: { token: accounts.key },
      isAuthorized: ({ authorization }) => authorization === `Bearer ${accounts.key}`,
      routes: [
        [
          'describe',
          'GET /api/v1/quantum-computers/garnet/limits',
          () => ({
            max_shots_per_circuit: machine.limits.maxShots,
            max_circuits_per_job: machine.limits.maxCircuits,
            max_executions_per_job: machine.limits.maxExecutions,
            max_instructions_per_circuit: machine.limits.maxOperations,
          }),
        ],
        [
          'describe',
          'GET /api/v1/quantum-computers/garnet/health',
          () => ({ healthy: machine.isOnline, updated_at: CALIBRATED_AT }),
        ],
        ['describe', `${set}/dynamic-quantum-architecture`, () => architecture],
        ['describe', `${set}/metrics`, () => metrics],
        ['describe', set, () => settings],
        ['submit', 'POST /api/v1/jobs/garnet/circuit', submit],
        ['poll', 'GET /api/v1/jobs/([^/]+)', ({ parts: [id] }) => documentOf(machine.job(id))],
        [
          'result',
          'GET /api/v1/jobs/([^/]+)/artifacts/measurements',
          ({ parts: [id] }) =>
            machine.job(id).results.map(({ rows }, i) => ({ [keys.get(id)![i]]: rows })),
        ],
        [
          'cancel',
          'POST /api/v1/jobs/([^/]+)/cancel',
          ({ parts: [id] }) => demand(machine.cancel(id), 'The job has ended.', 403),
        ],
      ],
    };
  },
};
