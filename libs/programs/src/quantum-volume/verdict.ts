import { sum } from '@shotyard/linalg';
import { errorOfMean } from '../analyze/statistics.ts';
import type { Verdict, WidthResult } from './schema.ts';

const THRESHOLD = 2 / 3;
const FEWEST_CIRCUITS = 100;

type Judgement = Pick<
  WidthResult,
  'heavyProbability' | 'stderr' | 'sigma' | 'confidence' | 'verdict'
>;

/** 1/2 + phi(z) (z + z^3/3 + z^5/(3 5) + ...), good to about 1e-15. Beyond 8 that is 0 or 1. */
export function normalCdf(z: number): number {
  if (Math.abs(z) > 8) return z > 0 ? 1 : 0;
  let series = 0;
  for (let term = z, odd = 3; Math.abs(term) > 1e-17; term *= (z * z) / odd, odd += 2) {
    series += term;
  }
  const density = Math.exp((-z * z) / 2) / Math.sqrt(2 * Math.PI);
  return Math.min(1, Math.max(0, 0.5 + density * series));
}

function verdictOf(circuits: number, lowerBound: number): Verdict {
  if (circuits < FEWEST_CIRCUITS) return 'inconclusive';
  return lowerBound > THRESHOLD ? 'pass' : 'fail';
}

/**
 * The rule of Cross et al., from each circuit's share of heavy shots. Its sigma is that of the worst
 * case, in which a circuit's shots are all heavy or all light, so it does not fall with more shots.
 */
export function judge(shares: readonly number[]): Judgement {
  const circuits = shares.length;
  const total = sum(shares);
  const heavyProbability = total / circuits;
  const sigma = Math.sqrt((heavyProbability * (1 - heavyProbability)) / circuits);
  return {
    heavyProbability,
    stderr: errorOfMean(total, sum(shares.map((share) => share ** 2)), circuits),
    sigma,
    confidence: normalCdf((heavyProbability - THRESHOLD) / sigma),
    verdict: verdictOf(circuits, heavyProbability - 2 * sigma),
  };
}

export function volumeOf(widths: readonly Pick<WidthResult, 'width' | 'verdict'>[]): number | null {
  const passed = widths.filter(({ verdict }) => verdict === 'pass').map(({ width }) => width);
  return passed.length > 0 ? 2 ** Math.max(...passed) : null;
}
