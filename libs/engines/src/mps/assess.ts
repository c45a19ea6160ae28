import type { Quote } from '../backend.ts';
import { surveyPlan, type Survey } from './bound/survey.ts';
import { EXACT, type Accuracy } from './kernels/kernels.ts';
import { AFFORDABLE_BOND, DEFAULT_BOND_LIMIT, type MpsOptions } from './options.ts';
import type { Plan } from './plan.ts';

/** What the copies that wait at a dynamic circuit's forks may take together. */
const SPARE_BYTES = 2 ** 30;

export interface Assessment {
  readonly accuracy: Accuracy;
  readonly approximate?: Quote['approximate'];
  readonly survey: Survey;
}

export function spareStates({ stateBytes }: Survey): number {
  return Math.floor(SPARE_BYTES / stateBytes);
}

function describeBond(bits: number): string {
  return bits <= 12 ? String(Math.round(2 ** bits)) : `2^${Math.ceil(bits - 1e-9)}`;
}

/**
 * Decides how a plan is run, for quotes and runs alike. What is called exact gets no limit at all,
 * so no value rests on the bound being right. `mostBranches` changes only the price.
 */
export function assess(plan: Plan, options: MpsOptions, mostBranches: number): Assessment {
  const { maxBondDimension, cutoff = 0 } = options;
  const maxRank = maxBondDimension ?? DEFAULT_BOND_LIMIT;
  const accuracy = { maxRank, cutoff };
  if (cutoff > 0) {
    const reason = `each cut may drop a weight of ${cutoff}`;
    const [survey] = surveyPlan(plan, [accuracy], mostBranches);
    return { accuracy, approximate: { option: 'cutoff', reason }, survey };
  }
  const allowed = maxBondDimension ?? AFFORDABLE_BOND;
  const [exact, survey] = surveyPlan(plan, [{ maxRank: allowed, cutoff }, accuracy], mostBranches);
  if (Math.round(2 ** exact.bondBits) <= allowed) return { accuracy: EXACT, survey: exact };
  const reason = `its bond dimension could reach ${describeBond(survey.bondBits)}`;
  return { accuracy, approximate: { option: 'maxBondDimension', reason }, survey };
}
