import type { Shard, ShardContext } from '../program.ts';
import type { Piece } from '../pubs/pub-shards.ts';
import type { Pairs } from './pairs.ts';

/** The rows of features, and the pairs of them whose overlaps are wanted. */
export interface KernelWork {
  readonly rows: readonly (readonly number[])[];
  readonly pairs: Pairs;
}

export interface Overlaps {
  readonly values: Float64Array;
  /** From a backend that truncates: the most for any of them. */
  readonly discardedWeight?: number;
}

/** A way to compute the kernel. A piece is a range of the pairs. */
export interface KernelMethod {
  readonly shots?: number;
  plan(): Shard<Piece>[];
  run(piece: Piece, context: ShardContext): Promise<Overlaps>;
}
