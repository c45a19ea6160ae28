import type { NamedArray } from '@shotyard/formats';
import type { FinishedShard, Reduction, Shard, ShardContext } from '../program.ts';
import { truncationArrays, type truncationOfPub } from '../results/truncation.ts';
import { sizeOf, type Shape } from '../pubs/shape.ts';
import { EXTRAPOLATORS, type Extrapolator } from './mitigation-schema.ts';

/** How a job gets its values, with mitigation or without: a program's methods, once it is prepared. */
export interface Procedure<Task = unknown, Partial = unknown> {
  plan(): readonly Shard<Task>[];
  run(task: Task, context: ShardContext): Promise<Partial>;
  reduce(stages: readonly (readonly FinishedShard<Task, Partial>[])[]): Reduction<Task>;
}

const LISTS = ['evs', 'stds', 'shotStds', 'biasBounds', 'samplingCosts', 'misfits'] as const;
/** These have the noise factors as a further, last axis. */
const FACTOR_LISTS = [
  'noiseFactors',
  'evsAtFactors',
  'stdsAtFactors',
  'shotStdsAtFactors',
] as const;
/** These have one further axis too, with gaps: the points of each extrapolator in turn. */
const CURVE_LISTS = ['evsOnCurves', 'stdsOnCurves'] as const;
/** These have the parameters as that axis. */
const GRADIENT_LISTS = ['gradients', 'gradientStds', 'gradientDiscardedNorm'] as const;

export type PubResult = {
  readonly shape: Shape;
  readonly parameters?: readonly string[];
  readonly extrapolators?: readonly Extrapolator[];
} & ReturnType<typeof truncationOfPub> &
  Partial<
    Record<(typeof LISTS | typeof FACTOR_LISTS | typeof GRADIENT_LISTS)[number], Float64Array>
  > &
  Partial<Record<(typeof CURVE_LISTS)[number], readonly (number | null)[]>>;

function codesOf(extrapolators: readonly Extrapolator[]): Float64Array {
  return Float64Array.from(extrapolators, (name) => EXTRAPOLATORS.indexOf(name));
}

export function finish(pubs: readonly PubResult[]): { result: object; arrays: NamedArray[] } {
  const arrays = pubs.flatMap((pub, index) => [
    ...LISTS.flatMap((list) => {
      const data = pub[list];
      return data ? [{ name: `pub${index}_${list}`, shape: pub.shape, data }] : [];
    }),
    ...[...FACTOR_LISTS, ...CURVE_LISTS, ...GRADIENT_LISTS].flatMap((list) => {
      const values = pub[list];
      if (!values) return [];
      const data = Float64Array.from(values, (value) => value ?? NaN);
      const shape = [...pub.shape, data.length / sizeOf(pub.shape)];
      return [{ name: `pub${index}_${list}`, shape, data }];
    }),
    ...(pub.extrapolators
      ? [{ name: `pub${index}_extrapolators`, shape: pub.shape, data: codesOf(pub.extrapolators) }]
      : []),
    ...truncationArrays(pub, index, pub.shape),
  ]);
  return { result: { pubs }, arrays };
}
