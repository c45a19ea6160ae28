import type { RandomStream } from '@shotyard/linalg';
import type { Target } from '../target/target.ts';
import { fillPlaces, type Demand } from './demands.ts';

export interface Ground {
  readonly target: Target;
  readonly demands: readonly Demand[];
  /** By qubit: the connected part of the target that it must be in, if it has partners. */
  readonly regions: readonly (readonly number[] | undefined)[];
}

/**
 * A layout for SABRE to improve. Each qubit in turn takes the free place nearest to its partners so
 * far, give or take `scatter` steps. Those that `partial` places stay.
 */
export function firstGuess(
  { target, demands, regions }: Ground,
  order: Iterable<number>,
  scatter: number,
  random: RandomStream,
  partial?: Int32Array,
): Int32Array {
  const { graph } = target;
  const places = partial?.slice() ?? new Int32Array(graph.size).fill(-1);
  const isTaken = new Uint8Array(graph.size);
  for (const place of places) if (place >= 0) isTaken[place] = 1;
  const centres = new Map<readonly number[], number>();
  const scores = new Float64Array(graph.size);

  for (const qubit of order) {
    const region = regions[qubit];
    if (!region || places[qubit] >= 0) continue;
    if (!centres.has(region)) centres.set(region, region[random.integer(region.length)]);
    const placed = [...demands[qubit].partners].filter(([partner]) => places[partner] >= 0);
    const total = placed.reduce((sum, [, links]) => sum + links, 0);
    const pulls = placed.map(([partner, links]) => [places[partner], links / total]);
    if (pulls.length === 0) pulls.push([centres.get(region)!, 1]);

    scores.fill(0);
    for (const [from, weight] of pulls) {
      const distances = graph.distancesFrom(from);
      for (const place of region) scores[place] += weight * distances[place];
    }
    let least = Infinity;
    for (const place of region) {
      if (isTaken[place] || scores[place] >= least) continue;
      const score = scores[place] + (scatter * random.uint32()) / 2 ** 32;
      if (score < least) [least, places[qubit]] = [score, place];
    }
    isTaken[places[qubit]] = 1;
    centres.set(region, places[qubit]);
  }
  return fillPlaces(places, demands, target);
}
