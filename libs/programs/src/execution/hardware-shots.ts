import type { Backend, Shots } from '@shotyard/engines';

let unreported = 0;

/** Every program's shots pass through here, so none can leave them uncounted. */
export function countHardwareShots({ kind }: Backend, answers: readonly Shots[]): void {
  if (kind !== 'device') return;
  for (const { count } of answers) unreported += count;
}

/** What devices have run for this process since the last call. It works on one job at a time. */
export function takeHardwareShots(): number {
  const shots = unreported;
  unreported = 0;
  return shots;
}
