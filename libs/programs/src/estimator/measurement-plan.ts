import { pauliKey, qubitWiseGroups, type Observable, type PauliString } from '@shotyard/quantum';

/** With fewer, a group's variance would be more assumed than measured. */
const FEWEST_SHOTS = 32;

/** The terms that one observable has in one group. */
export interface Share {
  readonly observable: number;
  /** Positions in the group's `strings`. */
  readonly strings: number[];
  /** In units of the observable's `weight`, so that no square overflows. */
  readonly coefficients: number[];
}

/** Strings that one basis measures together. */
export interface Group {
  readonly strings: readonly PauliString[];
  readonly shares: readonly Share[];
  readonly shots: number;
}

/** How to measure some observables in one state. */
export interface MeasurementPlan {
  /** For each observable, the coefficient of the identity, and the sum of the sizes of the others. */
  readonly observables: readonly { readonly constant: number; readonly weight: number }[];
  readonly groups: readonly Group[];
  readonly shots: number;
}

interface UsedString extends PauliString {
  readonly uses: { readonly observable: number; readonly coefficient: number }[];
}

function constantAndWeight({ terms }: Observable): { constant: number; weight: number } {
  let [constant, weight] = [0, 0];
  for (const { qubits, coefficient } of terms) {
    if (qubits.length === 0) constant += coefficient;
    else weight += Math.abs(coefficient);
  }
  return { constant, weight };
}

function distinctStrings(observables: readonly Observable[], weights: number[]): UsedString[] {
  const strings = new Map<string, UsedString>();
  observables.forEach(({ terms }, observable) => {
    for (const term of terms) {
      if (term.qubits.length === 0) continue;
      const key = pauliKey(term);
      const string = strings.get(key) ?? { letters: term.letters, qubits: term.qubits, uses: [] };
      string.uses.push({ observable, coefficient: term.coefficient / weights[observable] });
      strings.set(key, string);
    }
  });
  return [...strings.values()];
}

function sharesOf(strings: readonly UsedString[]): Share[] {
  const shares = new Map<number, Share>();
  strings.forEach(({ uses }, position) => {
    for (const { observable, coefficient } of uses) {
      const share = shares.get(observable) ?? { observable, strings: [], coefficients: [] };
      share.strings.push(position);
      share.coefficients.push(coefficient);
      shares.set(observable, share);
    }
  });
  return [...shares.values()];
}

/**
 * Groups the strings of all the observables together. A share that has the fraction f of its
 * observable's weight W varies by at most (f W)^2 a shot, in any state. With f (W / precision)^2
 * shots it adds at most f precision^2 to the variance of the estimate, and the fractions sum to 1.
 */
export function planMeasurements(
  members: readonly Observable[],
  precision: number,
  fewestShots = FEWEST_SHOTS,
): MeasurementPlan {
  const observables = members.map(constantAndWeight);
  const weights = observables.map(({ weight }) => weight);
  const shotsFor = ({ observable, coefficients }: Share): number => {
    const fraction = coefficients.reduce((sum, coefficient) => sum + Math.abs(coefficient), 0);
    return fraction > 0 ? Math.ceil(fraction * (weights[observable] / precision) ** 2) : 0;
  };
  const groups = qubitWiseGroups(distinctStrings(members, weights)).map((strings) => {
    const shares = sharesOf(strings);
    const shots = shares.reduce((most, share) => Math.max(most, shotsFor(share)), fewestShots);
    return { strings, shares, shots };
  });
  return { observables, groups, shots: groups.reduce((sum, { shots }) => sum + shots, 0) };
}
