import type { NamedArray } from '@shotyard/formats';
import type { FinishedShard, Reduction, Shard, ShardContext } from '../program.ts';
import { truncationArrays, type truncationOfPub } from '../results/truncation.ts';
import type { Shape } from '../pubs/shape.ts';

/** How a job gets its values, with mitigation or without: a program's methods, once it is prepared. */
export interface Procedure<Task = unknown, Partial = unknown> {
  plan(): readonly Shard<Task>[];
  run(task: Task, context: ShardContext): Promise<Partial>;
  reduce(stages: readonly (readonly FinishedShard<Task, Partial>[])[]): Reduction<Task>;
}

const LISTS = ['evs', 'stds', 'biasBounds', 'samplingCosts'] as const;

export type PubResult = { readonly shape: Shape } & ReturnType<typeof truncationOfPub> &
  Partial<Record<(typeof LISTS)[number], Float64Array>>;

export function finish(pubs: readonly PubResult[]): { result: object; arrays: NamedArray[] } {
  const arrays = pubs.flatMap((pub, index) => [
    ...LISTS.flatMap((list) => {
      const data = pub[list];
      return data ? [{ name: `pub${index}_${list}`, shape: pub.shape, data }] : [];
    }),
    ...truncationArrays(pub, index, pub.shape),
  ]);
  return { result: { pubs }, arrays };
}
