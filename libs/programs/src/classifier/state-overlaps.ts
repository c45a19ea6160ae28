import { unroll, type Circuit } from '@shotyard/circuit';
import { SHARD_SECONDS } from '@shotyard/engines';
import { innerProduct, type Matrix } from '@shotyard/linalg';
import { featureState } from './feature-state.ts';
import type { KernelMethod, KernelWork } from './kernel-method.ts';

/** For the states of all training rows, which every shard computes and holds. */
const MOST_BYTES = 256 * 2 ** 20;
const MOST_SECONDS = 30;

const GATE_SECONDS = 3e-6;
/** For one amplitude. */
const EVOLVING_SECONDS = 6e-9;
const PRODUCT_SECONDS = 2e-9;
const PAIR_SECONDS = 2e-7;

/**
 * One state for each row and an inner product for each pair, in place of a circuit for each pair.
 * Nothing if the states are too large.
 */
export function stateOverlaps(
  source: Circuit,
  { rows, pairs }: KernelWork,
  workerBytes: number,
): (KernelMethod & { readonly seconds: number }) | undefined {
  const amplitudes = 2 ** source.numQubits;
  const stateBytes = 16 * amplitudes * (pairs.columns + 4);
  if (stateBytes > Math.min(MOST_BYTES, workerBytes / 2)) return undefined;
  const map = unroll(source, (gate) => !gate.definition || (!!gate.matrix && gate.numQubits <= 3));
  const stateSeconds = map.operations.length * (GATE_SECONDS + amplitudes * EVOLVING_SECONDS);
  const repeated = pairs.columns * stateSeconds;
  if (repeated > MOST_SECONDS) return undefined;
  const divided =
    (pairs.rows - pairs.columns) * stateSeconds +
    pairs.count * (PAIR_SECONDS + amplitudes * PRODUCT_SECONDS);
  const shards = Math.min(pairs.count, Math.ceil(divided / Math.max(SHARD_SECONDS, repeated)));
  const edge = (shard: number): number => Math.floor((shard * pairs.count) / shards);

  return {
    seconds: divided + shards * repeated,

    plan: () =>
      Array.from({ length: shards }, (_, shard) => ({
        task: { pub: 0, start: edge(shard), end: edge(shard + 1) },
        memoryBytes: stateBytes + 8 * (edge(shard + 1) - edge(shard)),
        parallel: false,
      })),

    run({ start, end }) {
      const held = new Map<number, Matrix>();
      const state = (row: number): Matrix => {
        if (!held.has(row)) {
          if (row > pairs.columns) held.delete(row - 1);
          held.set(row, featureState(map, rows[row]));
        }
        return held.get(row)!;
      };
      const values = new Float64Array(end - start).map((_, i) => {
        const [row, column] = pairs.at(start + i);
        const [re, im] = innerProduct(state(row), state(column));
        return Math.min(1, re * re + im * im);
      });
      return Promise.resolve({ values });
    },
  };
}
