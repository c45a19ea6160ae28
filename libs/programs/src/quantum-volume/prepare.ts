import { call, countOperations, type Circuit, type Operation } from '@shotyard/circuit';
import { InputError, LIMITS, formatBytes, type Path } from '@shotyard/contracts';
import { SHARD_SECONDS, bytesPerShot, type Quote } from '@shotyard/engines';
import type { Executor } from '../execution/executor.ts';
import { modelCircuit } from '../library/quantum-volume.ts';
import { SU4 } from '../library/su4.ts';
import type { JobContext } from '../program.ts';
import { planPubs, type PubLoad } from '../pubs/pub-shards.ts';
import { quoteHeavyOutputs } from './heavy-outputs.ts';
import type { QuantumVolumeInput } from './schema.ts';

/** A device has a queue to wait in for each run, so its shards are cut by count and not by time. */
const CIRCUITS_PER_DEVICE_SHARD = 125;
/** All the circuits of such a shard are held at once. For one operation, after routing. */
const COMPILED_BYTES = 1000;
/** To draw one gate of a circuit. */
const DRAWING_SECONDS = 1e-5;
/** The shots are stored as partial results and again as tasks, and `reduce` holds both. */
const MOST_SHOT_BYTES = 128 * 2 ** 20;
/** Half of what a process may add for one job, so that a shard that is run again stays within it. */
const MOST_CHANNELS = 2 * LIMITS.operations;

interface PreparedWidth {
  readonly width: number;
  readonly executor: Executor;
  /** The loads have a row for each circuit. */
  readonly sampling: PubLoad;
  readonly scoring: PubLoad;
  /** About so many are added to each circuit by the job's noise. */
  readonly channels: number;
}

export interface Experiment extends Omit<QuantumVolumeInput, 'widths'> {
  readonly widths: readonly PreparedWidth[];
  readonly job: JobContext;
}

/** Has every gate that a model circuit may have, so that noise rules are checked against them all. */
function everyPair(width: number): Circuit {
  const angles = new Array<number>(SU4.numParams).fill(1);
  const operations: Operation[] = [];
  for (let first = 0; first < width; first++) {
    for (let second = 0; second < width; second++) {
      if (first !== second) operations.push(call(SU4, [first, second], angles));
    }
  }
  return { numQubits: width, numBits: 0, registers: [], parameters: [], operations };
}

function chooseBackend(
  circuit: Circuit,
  shots: number,
  path: Path,
  job: JobContext,
): { quote: Quote; executor: Executor } {
  try {
    return job.backends.choose(path, circuit, (executor) => {
      const execution = executor.sampling(circuit, shots);
      return 'refused' in execution ? execution : { quote: execution.quote, executor };
    });
  } catch (error) {
    // The refusal is placed at a key "circuit", which a width does not have.
    throw error instanceof InputError ? InputError.at(path, error.problems[0].message) : error;
  }
}

function withDrawing(quote: Quote, { operations }: Circuit): Quote {
  return { ...quote, seconds: quote.seconds + operations.length * DRAWING_SECONDS };
}

function onDevice(quote: Quote, circuit: Circuit): Quote {
  const held = CIRCUITS_PER_DEVICE_SHARD * countOperations(circuit) * COMPILED_BYTES;
  const seconds = SHARD_SECONDS / CIRCUITS_PER_DEVICE_SHARD;
  return { ...quote, seconds, memoryBytes: quote.memoryBytes + held };
}

/** One circuit stands for all of its width, which have the same number of gates. */
function prepareWidth(input: QuantumVolumeInput, index: number, job: JobContext): PreparedWidth {
  const { circuits, shots } = input;
  const width = input.widths[index];
  const path = ['input', 'widths', index];
  const ideal = modelCircuit({ width, seed: 0, measured: true });
  const reference = quoteHeavyOutputs(ideal);
  if (reference.memoryBytes > job.memoryBytes) {
    const message =
      `Finding the heavy outputs at a width of ${width} takes ${formatBytes(reference.memoryBytes)} ` +
      `of memory, and the largest worker has ${formatBytes(job.memoryBytes)}.`;
    throw InputError.at(path, message);
  }

  const noisy = job.withNoise(ideal);
  const { quote, executor } = chooseBackend(noisy, shots, path, job);
  const load = (price: Quote): PubLoad => ({
    rows: circuits,
    quote: price,
    rowBytes: shots * bytesPerShot(width),
  });
  const isDevice = executor.backend.kind === 'device';
  return {
    width,
    executor,
    sampling: load(isDevice ? onDevice(quote, ideal) : withDrawing(quote, ideal)),
    scoring: load(withDrawing(reference, ideal)),
    channels: countOperations(noisy) - countOperations(ideal),
  };
}

function checkSize(widths: readonly PreparedWidth[], circuits: number): void {
  const bytes = circuits * widths.reduce((total, { sampling }) => total + sampling.rowBytes, 0);
  if (bytes > MOST_SHOT_BYTES) {
    const message =
      `The shots would take ${formatBytes(bytes)}; the limit is ${formatBytes(MOST_SHOT_BYTES)}. ` +
      'Take fewer, or give each width a job of its own.';
    throw InputError.at(['input', 'shots'], message);
  }
  if (circuits * widths.reduce((total, { channels }) => total + channels, 0) > MOST_CHANNELS) {
    const message =
      `The noise would add over ${MOST_CHANNELS} channels to these circuits. ` +
      'Take fewer, or give each width a job of its own.';
    throw InputError.at(['input', 'circuits'], message);
  }
  // Too many shards in a later stage are refused now, before any shot is spent.
  planPubs(widths.map(({ sampling }) => sampling));
  planPubs(widths.map(({ scoring }) => scoring));
}

export function prepare(input: QuantumVolumeInput, job: JobContext): Experiment {
  const widths = input.widths.map((_, index) => prepareWidth(input, index, job));
  job.withNoise(everyPair(Math.max(...input.widths)));
  checkSize(widths, input.circuits);
  return { ...input, widths, job };
}
