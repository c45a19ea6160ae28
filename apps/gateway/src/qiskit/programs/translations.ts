import { estimator } from './estimator.ts';
import { executor } from './executor.ts';
import { sampler } from './sampler.ts';
import type { Translation } from './translation.ts';

/** By `program_id`, which is also the name of our program. */
export const TRANSLATIONS: ReadonlyMap<string, Translation> = new Map<string, Translation>([
  ['sampler', sampler],
  ['estimator', estimator],
  ['executor', executor],
]);
