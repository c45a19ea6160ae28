import {
  hellingerDistance,
  hellingerFidelity,
  shannonEntropy,
  type Distribution,
} from '@shotyard/quantum';
import type { Asking, Plan, Planners } from './asking.ts';

function comparison(
  question: { of: string; with: string },
  asking: Asking,
  valueOf: (p: Distribution, q: Distribution) => number,
): Plan {
  const p = asking.object(question.of, ['counts'], 'of');
  const q = asking.object(question.with, ['counts'], 'with');
  asking.checkSameWidth(q, p.numQubits, 'with');
  return { answer: (made) => ({ value: valueOf(made(p), made(q)) }) };
}

export const COUNTS_PLANNERS: Planners<
  'hellinger-distance' | 'hellinger-fidelity' | 'shannon-entropy'
> = {
  'hellinger-distance': (question, asking) => comparison(question, asking, hellingerDistance),
  'hellinger-fidelity': (question, asking) => comparison(question, asking, hellingerFidelity),

  'shannon-entropy'({ of }, asking) {
    const counts = asking.object(of, ['counts'], 'of');
    return { answer: (made) => ({ value: shannonEntropy(made(counts).values()) }) };
  },
};
