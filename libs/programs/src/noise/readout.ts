import { InputError, LIMITS, type NoiseSource, type Path } from '@shotyard/contracts';
import { bytesPerShot, type Shots } from '@shotyard/engines';
import type { RandomStream } from '@shotyard/linalg';
import { pauliKey, type Observable, type PauliTerm } from '@shotyard/quantum';

/** The chances of reading 1 from 0, and 0 from 1. */
export type Flips = readonly [number, number];

/** Nothing for a qubit that is read without error. */
export type Readout = (qubit: number) => Flips | undefined;

/** Rules that share a qubit act one after the other. */
export function chainFlips(rules: NoiseSource['readout']): Flips | undefined {
  let [fromZero, fromOne] = [0, 0];
  for (const { flip0, flip1 } of rules) {
    fromZero = fromZero * (1 - flip1) + (1 - fromZero) * flip0;
    fromOne = fromOne * (1 - flip0) + (1 - fromOne) * flip1;
  }
  return fromZero > 0 || fromOne > 0 ? [fromZero, fromOne] : undefined;
}

/** Flips bit i of each shot by `flips[i]`, in place. Shots that cannot flip are skipped in one draw. */
export function misread(
  { count, numBits, data }: Shots,
  flips: readonly (Flips | undefined)[],
  random: RandomStream,
): void {
  const width = bytesPerShot(numBits);
  flips.forEach((chances, bit) => {
    if (!chances) return;
    const larger = Math.max(...chances);
    const logOfMiss = Math.log1p(-larger);
    const gap = (): number => Math.floor(Math.log1p(-random.uniform()) / logOfMiss);
    for (let shot = gap(); shot < count; shot += 1 + gap()) {
      const at = shot * width + (bit >> 3);
      const chance = chances[(data[at] >> (bit & 7)) & 1];
      if (chance === larger || random.uniform() * larger < chance) data[at] ^= 1 << (bit & 7);
    }
  });
}

/** A letter whose true value is z reads on average as (1 - flip0 - flip1) z + (flip1 - flip0). */
function misreadTerm(term: PauliTerm, readout: Readout): PauliTerm[] {
  let parts = [{ letters: '', qubits: [] as number[], coefficient: term.coefficient }];
  term.qubits.forEach((qubit, i) => {
    const [flip0, flip1] = readout(qubit) ?? [0, 0];
    const without = (flip0 === flip1 ? [] : parts).map(({ letters, qubits, coefficient }) => {
      return { letters, qubits: [...qubits], coefficient: coefficient * (flip1 - flip0) };
    });
    for (const part of parts) {
      part.letters += term.letters[i];
      part.qubits.push(qubit);
      part.coefficient *= 1 - flip0 - flip1;
    }
    parts = parts.concat(without);
  });
  return parts;
}

/** The observables whose exact values are what these read as on average, each qubit misread by itself. */
export function misreadObservables(
  observables: readonly Observable[],
  readout: Readout,
  path: Path,
): Observable[] {
  const isLopsided = (qubit: number): boolean => readout(qubit)?.[0] !== readout(qubit)?.[1];
  let added = 0;
  return observables.map(({ terms }) => {
    const sum = new Map<string, PauliTerm>();
    for (const term of terms) {
      added += 2 ** term.qubits.filter(isLopsided).length - 1;
      if (added > LIMITS.observableTerms) {
        const message =
          'With "flip0" unlike "flip1", each letter doubles its term in an exact value, which ' +
          `here adds over ${LIMITS.observableTerms} terms. Set a "precision" above 0.`;
        throw InputError.at(path, message);
      }
      for (const part of misreadTerm(term, readout)) {
        const before = sum.get(pauliKey(part))?.coefficient ?? 0;
        sum.set(pauliKey(part), { ...part, coefficient: before + part.coefficient });
      }
    }
    return { terms: [...sum.values()] };
  });
}
