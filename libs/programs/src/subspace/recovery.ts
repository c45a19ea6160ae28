import type { RandomStream } from '@shotyard/linalg';
import {
  bitOf,
  flipBit,
  pickRows,
  samplesOf,
  type Bitstrings,
  type Samples,
} from './bitstrings.ts';

/** The orbitals from `start` up to, but not including, `end` hold this many particles. */
export interface Sector {
  readonly start: number;
  readonly end: number;
  readonly particles: number;
}

/** The weight of flipping a bit that is as far from its occupancy as the sector's filling. */
const WEIGHT_AT_FILLING = 0.01;
/** So that a string can be repaired even if all its bits agree with their occupancies. */
const LEAST_WEIGHT = 1e-12;

function excessOf(strings: Bitstrings, row: number, { start, end, particles }: Sector): number {
  let excess = -particles;
  for (let bit = start; bit < end; bit++) excess += bitOf(strings, row, bit);
  return excess;
}

/** The samples that have the right number of particles in every sector. */
export function postSelect(samples: Samples, sectors: readonly Sector[]): Samples {
  if (sectors.length === 0) return samples;
  const rows = [...samples.weights.keys()].filter((row) =>
    sectors.every((sector) => excessOf(samples, row, sector) === 0),
  );
  return {
    ...pickRows(samples, rows),
    weights: Float64Array.from(rows, (row) => samples.weights[row]),
  };
}

/** Linear in the distance between a bit and its occupancy, and far steeper beyond the filling. */
function flipWeight(distance: number, filling: number): number {
  if (distance <= 0) return LEAST_WEIGHT;
  if (distance <= filling) return LEAST_WEIGHT + (WEIGHT_AT_FILLING * distance) / filling;
  return WEIGHT_AT_FILLING + ((1 - WEIGHT_AT_FILLING) * (distance - filling)) / (1 - filling);
}

/** Draws `count` places without replacement: those whose exponential clocks ring first. */
export function drawWeighted(
  weights: ArrayLike<number>,
  count: number,
  random: RandomStream,
): number[] {
  const times = Float64Array.from(weights, (weight) => -Math.log1p(-random.uniform()) / weight);
  const last = times.toSorted()[Math.min(count, times.length) - 1];
  return [...times.keys()].filter((place) => times[place] <= last).slice(0, count);
}

/**
 * Configuration recovery: flips just enough bits of each sample to give it the right numbers of
 * particles, preferring those that disagree with the occupancies.
 */
export function recover(
  samples: Samples,
  sectors: readonly Sector[],
  occupancies: Float64Array,
  random: RandomStream,
): Samples {
  const repaired = { ...samples, data: Uint8Array.from(samples.data) };
  for (const sector of sectors) {
    const bits = Array.from({ length: sector.end - sector.start }, (_, i) => sector.start + i);
    const filling = sector.particles / bits.length;
    for (let row = 0; row < samples.count; row++) {
      const excess = excessOf(samples, row, sector);
      if (excess === 0) continue;
      const value = excess > 0 ? 1 : 0;
      const candidates = bits.filter((bit) => bitOf(samples, row, bit) === value);
      const weights = candidates.map((bit) =>
        flipWeight(Math.abs(value - occupancies[bit]), filling),
      );
      for (const place of drawWeighted(weights, Math.abs(excess), random)) {
        flipBit(repaired, row, candidates[place]);
      }
    }
  }
  return samplesOf(repaired, samples.weights);
}
