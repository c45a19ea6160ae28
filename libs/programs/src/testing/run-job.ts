import { InputError, type InlineCircuit, type InputProblem } from '@shotyard/contracts';
import { statevector, type Backend } from '@shotyard/engines';
import { decode, encode } from 'cbor-x';
import { unzipSync } from 'fflate';
import { parseJobDocument } from '../job-document.ts';
import { openJob, type OpenJob } from '../open-job.ts';

export interface Setting {
  readonly backends?: readonly Backend[];
  readonly circuits?: ReadonlyMap<string, InlineCircuit>;
}

/** On a worker with 1 GiB, and with seed 1 unless the job has its own. */
export function open(job: object, { backends = [statevector], circuits }: Setting = {}): OpenJob {
  const document = parseJobDocument(job);
  const seed = document.seed ?? 1;
  return openJob(
    { document, seed, circuits: circuits ?? new Map(), memoryBytes: 2 ** 30 },
    backends,
  );
}

const stored = (value: unknown): unknown => decode(Buffer.from(encode(value)));

/** Runs the shards last to first, with tasks and partial results stored in between. */
export async function runJob<Result>(
  job: object,
  setting?: Setting,
): Promise<{ result: Result; json: string; npz: Buffer; shards: number }> {
  const tasks = open(job, setting)
    .plan()
    .map(({ task }) => stored(task));
  const worker = open(job, setting);
  const stage = [];
  for (const [index, task] of [...tasks.entries()].reverse()) {
    stage.unshift({ task, partial: stored(await worker.run(task, { stage: 0, index }, 1)) });
  }
  const reduction = open(job, setting).reduce([stage]);
  if (!('files' in reduction)) throw new Error('The job has a second stage.');
  const json = Buffer.concat(reduction.files.json).toString();
  const npz = Buffer.concat(reduction.files.npz ?? []);
  return { result: JSON.parse(json), json, npz, shards: tasks.length };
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
