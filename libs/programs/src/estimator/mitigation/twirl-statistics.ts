import type { Shots } from '@shotyard/engines';
import { sliceShots } from '../../execution/shots.ts';
import type { MeasurementPlan } from '../measurement-plan.ts';
import { estimateFromSums, meanSigns, sumShots } from '../shot-statistics.ts';
import type { ReadoutCalibration, Sensitivity } from './readout-calibration.ts';

/** Each observable of a set at one noise factor, less its constant and in units of its weight. */
export interface Reading {
  readonly values: number[];
  /** What the variance would be if every shot had a twirl of its own. It cannot be less. */
  readonly shotVariances: number[];
  /** The variance that the scatter between twirls shows, shot noise included; 0 for a lone twirl. */
  readonly scatterVariances: number[];
  readonly sensitivities?: Sensitivity[];
}

function inUnits(plan: MeasurementPlan, counts: readonly number[], times: number): MeasurementPlan {
  return {
    ...plan,
    observables: plan.observables.map(() => ({ constant: 0, weight: 1 })),
    groups: plan.groups.map((group, i) => ({ ...group, shots: times * counts[i] })),
  };
}

function stringMeans(
  { groups }: MeasurementPlan,
  counts: readonly number[],
  twirls: readonly Shots[],
  bitOf: ReadonlyMap<number, number>,
): Float64Array[] {
  let end = 0;
  return groups.map(({ strings }, group) => {
    const start = end;
    end += counts[group];
    const means = new Float64Array(strings.length);
    for (const shots of twirls) {
      const own = meanSigns(strings, sliceShots(shots, start, counts[group]), bitOf);
      own.forEach((mean, i) => (means[i] += mean / twirls.length));
    }
    return means;
  });
}

/**
 * Each of `twirls` has `counts` shots for each group. A twirl's groups are added up before the
 * scatter is taken, since they share its Paulis.
 */
export function readTwirls(
  given: MeasurementPlan,
  counts: readonly number[],
  twirls: readonly Shots[],
  bitOf: ReadonlyMap<number, number>,
  calibration?: ReadoutCalibration,
): Reading {
  const plan = calibration?.correct(given) ?? given;
  const single = inUnits(plan, counts, 1);
  let total: Float64Array | undefined;
  const byTwirl = twirls.map((shots) => {
    const sums = sumShots(plan, counts, shots, bitOf);
    total = total?.map((sum, i) => sum + sums[i]) ?? sums;
    return estimateFromSums(single, sums).evs;
  });
  const { evs, stds } = estimateFromSums(inUnits(plan, counts, twirls.length), total!);
  const pairs = twirls.length * (twirls.length - 1);
  return {
    values: evs,
    shotVariances: stds.map((std) => std ** 2),
    scatterVariances: evs.map(
      (mean, i) => pairs && byTwirl.reduce((sum, own) => sum + (own[i] - mean) ** 2, 0) / pairs,
    ),
    sensitivities: calibration?.sensitivities(plan, stringMeans(plan, counts, twirls, bitOf)),
  };
}
