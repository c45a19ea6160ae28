import { createHash } from 'node:crypto';
import { InputError } from '@shotyard/contracts';
import { Dataset, type PackedDataset } from '@shotyard/datasets';
import { SHARD_SECONDS } from '@shotyard/engines';
import { upTo } from '@shotyard/linalg';
import { estimatesOf, estimateTable } from '../analyze/estimates.ts';
import { Inquiry, type Parts, type TypedEstimate } from '../analyze/inquiry.ts';
import { checkQubits } from '../analyze/requirements.ts';
import type { FinishedShard, JobContext, Program, Reduction } from '../program.ts';
import type { Piece } from '../pubs/pub-shards.ts';
import { rowsOf, type Sweep } from '../pubs/sweep.ts';
import { checkUnmeasured } from '../pubs/unmeasured.ts';
import { Acquisition, type Taken } from './acquisition.ts';
import type { Protocol } from './protocol.ts';
import type { Acquired, AcquisitionInput } from './schema.ts';

/** What may be estimated while the dataset is put together, in place of a further stage. */
const AT_ONCE_BYTES = 64 * 2 ** 20;

/** Takes shots or, with the id of the dataset that they have become, estimates from them. */
interface Task {
  readonly pieces: Piece[];
  readonly dataset?: string;
}

interface Prepared {
  readonly acquisition: Acquisition;
  readonly inquiry: Inquiry;
  readonly quantities: number;
  /** Sets this job's random streams apart from those of any other with its seed. */
  readonly fingerprint: string;
  /** The inquiry's dataset, once there is one. */
  readonly made: { id?: string; bytes?: Uint8Array };
}

export type AcquiringProgram<Input> = Program<Input, Prepared, Task, Taken[] | Parts, Acquired>;

/** `width` is the number of qubits that are measured. */
type ProtocolOf<Input> = (
  input: Input,
  measured: { width: number; sweep: Sweep },
  job: JobContext,
) => Protocol;

function prepare<Input extends AcquisitionInput>(
  input: Input,
  job: JobContext,
  protocolOf: ProtocolOf<Input>,
): Prepared {
  const circuit = job.circuit(input.circuit, ['input', 'circuit']);
  checkUnmeasured(circuit, 'This program', ['input', 'circuit']);
  const sweep = job.sweep(input.parameters, circuit, ['input', 'parameters']);
  const qubits = input.qubits ?? upTo(circuit.numQubits);
  if (qubits.length === 0) throw InputError.at(['input', 'circuit'], 'The circuit has no qubits.');
  checkQubits(qubits, circuit.numQubits, 'circuit', ['input', 'qubits']);
  const specimen = {
    circuit,
    values: rowsOf(sweep),
    qubits,
    flips: qubits.map((qubit) => job.readout(qubit)),
    twirl: input.twirl,
  };
  const protocol = protocolOf(input, { width: qubits.length, sweep }, job);
  const acquisition = new Acquisition(specimen, sweep, protocol, job, ['input']);

  const made: Prepared['made'] = {};
  const dataset = new Dataset(acquisition.header, async (offset, length) =>
    made.bytes
      ? made.bytes.subarray(offset, offset + length)
      : job.datasets.read(made.id!, offset, length),
  );
  const paths = { list: ['input', 'estimate'], dataset: ['input'] };
  const inquiry = new Inquiry(input.estimate, paths, { dataset, job }, () => made.id);
  // Datasets that drew the same random numbers would be correlated, which an overlap takes for likeness.
  const described = JSON.stringify([{ ...input, estimate: undefined }, job.conditions]);
  const fingerprint = createHash('sha256').update(described).digest('base64url');
  return { acquisition, inquiry, quantities: input.estimate.length, fingerprint, made };
}

async function estimateAtOnce(
  { inquiry, made }: Prepared,
  { id, bytes }: PackedDataset,
): Promise<TypedEstimate[]> {
  Object.assign(made, { id, bytes });
  try {
    const stage: FinishedShard<Piece[], Parts>[] = [];
    for (const { task } of inquiry.plan()) stage.push({ task, partial: await inquiry.run(task) });
    return inquiry.conclude(stage);
  } finally {
    made.bytes = undefined;
  }
}

async function reduce(
  prepared: Prepared,
  [taking, estimating]: readonly (readonly FinishedShard<Task, Taken[] | Parts>[])[],
): Promise<Reduction<Task>> {
  const { acquisition, inquiry, quantities } = prepared;
  const rows = taking.flatMap(({ partial }) => partial as Taken[]);
  const resultOf = (dataset: string, estimates: TypedEstimate[]): Reduction<Task> => {
    const described = { shape: acquisition.header.shape, ...acquisition.truncation(rows) };
    return { result: { dataset, ...estimatesOf(described, quantities, estimates) }, arrays: [] };
  };
  if (estimating) {
    const stage = estimating.map(({ task, partial }) => ({
      task: task.pieces,
      partial: partial as Parts,
    }));
    return resultOf(estimating[0].task.dataset!, inquiry.conclude(stage));
  }
  const dataset = acquisition.pack(rows);
  const shards = inquiry.plan();
  if (
    inquiry.seconds <= SHARD_SECONDS &&
    shards.every(({ memoryBytes }) => memoryBytes <= AT_ONCE_BYTES)
  ) {
    // An estimate that fails here fails again in a stage of its own, once the dataset is safe.
    const estimates = await estimateAtOnce(prepared, dataset).catch(() => undefined);
    if (estimates) return { ...resultOf(dataset.id, estimates), dataset };
  }
  return {
    shards: shards.map((shard) => ({
      ...shard,
      task: { pieces: shard.task, dataset: dataset.id },
    })),
    dataset,
  };
}

/** All that the programs which make a dataset have in common: they differ only in their settings. */
export function acquiring<Input extends AcquisitionInput>(
  protocolOf: ProtocolOf<Input>,
): Pick<AcquiringProgram<Input>, 'prepare' | 'plan' | 'run' | 'reduce' | 'table'> {
  return {
    prepare: (input, job) => prepare(input, job, protocolOf),
    plan({ acquisition, inquiry }) {
      // Too many shards are refused now, before a shot is spent.
      inquiry.plan();
      return acquisition.plan().map((shard) => ({ ...shard, task: { pieces: shard.task } }));
    },
    run({ acquisition, inquiry, fingerprint, made }, { pieces, dataset }, { random, threads }) {
      if (dataset === undefined)
        return acquisition.take(pieces, { random: random.fork(fingerprint), threads });
      made.id = dataset;
      return inquiry.run(pieces);
    },
    reduce,
    table: estimateTable,
  };
}
