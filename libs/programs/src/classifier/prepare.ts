import type { Circuit } from '@shotyard/circuit';
import { InputError } from '@shotyard/contracts';
import { statevector } from '@shotyard/engines';
import type { RandomStream } from '@shotyard/linalg';
import { hasNoise } from '../noise/final-flips.ts';
import type { JobContext } from '../program.ts';
import { exactOverlaps, sampledOverlaps } from './circuit-overlaps.ts';
import { countColumns } from './code-book.ts';
import { MAP_PATH, computeUncompute, readFeatureMap } from './feature-map.ts';
import type { KernelMethod, KernelWork } from './kernel-method.ts';
import { Pairs } from './pairs.ts';
import { readData, type Data } from './read-data.ts';
import { DEFAULT_SHOTS, type ClassifierInput } from './schema.ts';
import { stateOverlaps } from './state-overlaps.ts';

/** Of the kernel, and of the decisions. */
const MOST_ENTRIES = 5_000_000;

export interface Problem extends Data, KernelWork {
  readonly parameters: readonly string[];
  readonly method: KernelMethod;
  readonly penalty: number;
  readonly codeColumns: number;
  readonly random: RandomStream;
}

function chooseMethod(
  map: Circuit,
  work: KernelWork,
  shots: number | undefined,
  job: JobContext,
): KernelMethod {
  const circuit = job.withNoise(computeUncompute(map));
  if (shots === undefined && !hasNoise(circuit.operations)) {
    let couldBeExact = false;
    try {
      const chosen = job.backends.choose(MAP_PATH, circuit, (executor) => {
        couldBeExact ||= executor.backend.probabilities !== undefined;
        const method = exactOverlaps(executor, circuit, work);
        return 'refused' in method ? method : { ...method, backend: executor.backend };
      });
      if (chosen.backend.name !== statevector.name) return chosen;
      const states = stateOverlaps(map, work, job.memoryBytes);
      return states && states.seconds < work.pairs.count * chosen.quote.seconds ? states : chosen;
    } catch (error) {
      if (couldBeExact || !(error instanceof InputError)) throw error;
    }
  }
  return job.backends.choose(MAP_PATH, circuit, (executor) =>
    sampledOverlaps(executor, circuit, work, shots ?? DEFAULT_SHOTS),
  );
}

/** A backend's refusal is placed at a key "circuit", which a feature map does not have. */
function atFeatureMap(error: unknown): unknown {
  if (!(error instanceof InputError)) return error;
  const [{ path, message }] = error.problems;
  return path.endsWith('featureMap.circuit') ? InputError.at(MAP_PATH, message) : error;
}

export function prepare(input: ClassifierInput, job: JobContext): Problem {
  const data = readData(input, (message) => job.warn(message));
  const { rows, classes, train } = data;
  const codeColumns = countColumns(classes.length, input.codeSize);
  const mostRows = Math.floor(MOST_ENTRIES / Math.max(train.length, codeColumns));
  if (rows.length > mostRows) {
    const message = `With these training rows and this code, a job may have ${mostRows} rows in all, but it has ${rows.length}.`;
    throw InputError.at(['input', input.predict ? 'predict' : 'test'], message);
  }
  const map = readFeatureMap(input.featureMap, rows[0], job);
  const pairs = new Pairs(rows.length, train.length);
  try {
    const method = chooseMethod(map, { rows, pairs }, input.shots, job);
    const { penalty } = input;
    const { parameters } = map;
    return { ...data, pairs, parameters, method, penalty, codeColumns, random: job.random };
  } catch (error) {
    throw atFeatureMap(error);
  }
}
