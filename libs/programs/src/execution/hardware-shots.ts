import type { Backend, Shots } from '@shotyard/engines';

let unreported = 0;

/**
 * Every program's shots pass through here, so none can leave a plugin's uncounted. Those of a device
 * with a target are counted run by run, as they come back.
 */
export function countHardwareShots({ kind, target }: Backend, answers: readonly Shots[]): void {
  if (kind !== 'device' || target) return;
  for (const { count } of answers) unreported += count;
}

/** What devices have run for this process since the last call. It works on one job at a time. */
export function takeHardwareShots(): number {
  const shots = unreported;
  unreported = 0;
  return shots;
}
