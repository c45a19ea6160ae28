import { unpackTerms, type PackedTerms } from '@shotyard/engines';
import { pauliKey, qubitWiseGroups, type PauliString } from '@shotyard/quantum';
import type { ObpInput } from './schema.ts';

/** With more terms, counting takes far longer than propagating, and is done only for a limit. */
const ALWAYS_COUNTED = 5000;

export interface Count {
  readonly distinctTerms: number | null;
  readonly groups: number | null;
  readonly broken?: 'max-paulis' | 'max-qwc-groups';
}

export function totalTerms(observables: readonly PackedTerms[]): number {
  return observables.reduce((total, { coefficients }) => total + coefficients.length, 0);
}

function distinctStrings(observables: readonly PackedTerms[]): Map<string, PauliString> {
  return new Map(
    observables.flatMap((packed) =>
      unpackTerms(packed).terms.map((term) => [pauliKey(term), term] as const),
    ),
  );
}

/** Of all observables together, since one basis may serve them all. */
export function countTerms(
  observables: readonly PackedTerms[],
  { maxPaulis = Infinity, maxQwcGroups }: ObpInput['budget'],
): Count {
  const total = totalTerms(observables);
  const wantsGroups = total <= ALWAYS_COUNTED || maxQwcGroups !== undefined;
  const isSingle = observables.length === 1;
  if (isSingle && total > maxPaulis && total > ALWAYS_COUNTED)
    return { distinctTerms: total, groups: null, broken: 'max-paulis' };
  if (!wantsGroups && total <= maxPaulis)
    return { distinctTerms: isSingle ? total : null, groups: null };

  const strings = distinctStrings(observables);
  const groups = wantsGroups ? qubitWiseGroups([...strings.values()]).length : null;
  const count = { distinctTerms: strings.size, groups };
  if (strings.size > maxPaulis) return { ...count, broken: 'max-paulis' };
  return (groups ?? 0) > (maxQwcGroups ?? Infinity)
    ? { ...count, broken: 'max-qwc-groups' }
    : count;
}
