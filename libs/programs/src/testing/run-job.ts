import { InputError, type InlineCircuit, type InputProblem } from '@shotyard/contracts';
import type { PackedDataset } from '@shotyard/datasets';
import { statevector, type Backend } from '@shotyard/engines';
import { decode, encode } from 'cbor-x';
import { unzipSync } from 'fflate';
import type { EarlierJobSource } from '../earlier-jobs.ts';
import { parseJobDocument } from '../job-document.ts';
import { openJob, type OpenJob } from '../open-job.ts';

export interface Setting {
  readonly backends?: readonly Backend[];
  readonly memoryBytes?: number;
  readonly circuits?: ReadonlyMap<string, InlineCircuit>;
  /** Stands for the database: jobs read from it, and add to it. */
  readonly datasets?: Map<string, PackedDataset>;
  readonly earlierJobs?: EarlierJobSource;
  /** Gives a shard's partial result, for which it may run the shard any number of times. */
  readonly aroundShard?: (run: () => Promise<unknown>) => Promise<unknown>;
}

/** By default on a worker with 1 GiB, and with seed 1 unless the job has its own. */
export function open(job: object, setting: Setting = {}): OpenJob {
  const {
    backends = [statevector],
    circuits,
    earlierJobs,
    datasets = new Map(),
    memoryBytes = 2 ** 30,
  } = setting;
  const source = {
    headers: new Map([...datasets].map(([id, { header }]) => [id, header])),
    read: async (id: string, at: number, length: number) =>
      datasets.get(id)!.bytes.slice(at, at + length),
  };
  const document = parseJobDocument(job);
  const seed = document.seed ?? 1;
  return openJob(
    { document, seed, circuits: circuits ?? new Map(), datasets: source, earlierJobs, memoryBytes },
    backends,
  );
}

const stored = (value: unknown): unknown => decode(Buffer.from(encode(value)));

/** Runs the shards last to first, with tasks and partial results stored in between. */
export async function runJob<Result>(
  job: object,
  given?: Setting,
): Promise<{ result: Result; json: string; npz: Buffer; shards: number }> {
  const setting = { datasets: new Map(), ...given };
  const stages = [];
  let count = 0;
  for (let shards = open(job, setting).plan(); ;) {
    const worker = open(job, setting);
    const stage = [];
    for (const [index, shard] of [...shards.entries()].reverse()) {
      const task = stored(shard.task);
      const place: { stage: number; index: number } = { stage: stages.length + 1, index };
      const run = (): Promise<unknown> => worker.run(stored(task), place, 1);
      const partial = await (setting.aroundShard?.(run) ?? run());
      stage.unshift({ task, partial: stored(partial) });
    }
    stages.push(stage);
    count += stage.length;
    const reduction = await open(job, setting).reduce(stages);
    if (reduction.dataset) setting.datasets.set(reduction.dataset.id, reduction.dataset);
    if ('shards' in reduction) {
      shards = reduction.shards;
      if (reduction.forget) stages.fill([]);
      continue;
    }
    const json = Buffer.concat(reduction.files.json).toString();
    const npz = Buffer.concat(reduction.files.npz ?? []);
    return { result: JSON.parse(json), json, npz, shards: count };
  }
}

/** The first problem for which a job is refused at submission. */
export function refusalOf(job: object, setting?: Setting): InputProblem | undefined {
  try {
    open(job, setting).plan();
  } catch (error) {
    if (error instanceof InputError) return error.problems[0];
    throw error;
  }
  return undefined;
}

export function readArray(npz: Buffer, name: string): { shape: number[]; bytes: number[] } {
  const member = Buffer.from(unzipSync(npz)[`${name}.npy`]);
  const start = 10 + member.readUInt16LE(8);
  const axes = /'shape': \((.*?)\)/.exec(member.toString('latin1', 0, start))![1];
  return { shape: (axes.match(/\d+/g) ?? []).map(Number), bytes: [...member.subarray(start)] };
}

/** OpenQASM 3, with the qubits in `q`. */
export function qasm(width: number, body: string): string {
  return `OPENQASM 3; include "stdgates.inc"; qubit[${width}] q; ${body}`;
}
