import type { Observable } from '@shotyard/quantum';
import type { Quote } from '../backend.ts';
import type { TermGroup } from './term-groups.ts';

/** Each takes a pass over the circuit. */
const GROUPS_QUOTED = 4;

const costOf = (groups: readonly TermGroup[]): number =>
  groups.reduce((sum, { cost }) => sum + cost, 0);

/** Where terms are split into groups, the widest stand for them all. */
export function quoteTermGroups(
  groups: readonly TermGroup[],
  quoteOne: (observables: Observable[]) => Quote,
): Quote {
  const widest = groups.slice(0, GROUPS_QUOTED);
  const quotes = widest.map(({ parts }) => quoteOne([...parts.values()]));
  const seconds = quotes.reduce((sum, one) => sum + one.seconds, 0);
  return {
    ...quotes[0],
    seconds: (seconds * costOf(groups)) / costOf(widest),
    memoryBytes: Math.max(...quotes.map(({ memoryBytes }) => memoryBytes)),
  };
}
