import { sortParameters } from '@shotyard/circuit';
import { KEYWORDS_2, KEYWORDS_3 } from '../syntax/keywords.ts';
import { BUILT_INS, CONSTANTS } from '../values/functions.ts';

/** The gates of stdgates.inc that have the table's names. */
export const INCLUDED_GATES: ReadonlySet<string> = new Set(
  'p x y z h s sdg t tdg sx rx ry rz cx cy cz cp crx cry crz ch swap ccx cswap cu id u1 u2 u3'.split(
    ' ',
  ),
);

const RESERVED = new Set([
  ...KEYWORDS_2,
  ...KEYWORDS_3,
  ...INCLUDED_GATES,
  ...BUILT_INS.keys(),
  ...CONSTANTS.keys(),
  ...'U CX phase cphase gphase mod readonly mutable void sizeof im'.split(' '),
]);

const LONGEST_STEM = 900;

function identifier(name: string): string {
  const element = /^(.+)\[(\d+)\]$/s.exec(name.slice(0, LONGEST_STEM));
  const spelled = element ? `_${element[1]}_${element[2]}_` : name.slice(0, LONGEST_STEM);
  const escaped = spelled.replace(/[^\p{L}\p{Nl}_0-9]/gu, '_');
  return /^\d|^$/.test(escaped) ? `_${escaped}` : escaped;
}

/** Names that sort in the order of their numbers. */
export function numbered(prefix: string, count: number): string[] {
  const digits = String(count - 1).length;
  return Array.from({ length: count }, (_, i) => prefix + String(i).padStart(digits, '0'));
}

/** Hands out identifiers. Other readers keep gates and values in one name space, so this does too. */
export class Names {
  readonly #taken = new Set<string>();
  readonly #suffixes = new Map<string, number>();

  claim(wanted: string): string {
    const stem = identifier(wanted);
    let name = stem;
    let suffix = this.#suffixes.get(stem) ?? 0;
    while (RESERVED.has(name) || this.#taken.has(name)) name = `${stem}_${++suffix}`;
    this.#suffixes.set(stem, suffix);
    this.#taken.add(name);
    return name;
  }

  /** A name that can stay as it is does, even if an earlier one escapes to the same text. */
  claimAll(wanted: readonly string[]): string[] {
    const kept = wanted.map((name) => {
      const isFree = identifier(name) === name && !RESERVED.has(name) && !this.#taken.has(name);
      return isFree ? this.claim(name) : undefined;
    });
    return kept.map((name, i) => name ?? this.claim(wanted[i]));
  }

  /**
   * Readers sort parameters by name, and Qiskit's importer does not know a vector's elements for
   * such. Where either would change the order, all the names are numbered.
   */
  claimInOrder(wanted: readonly string[]): string[] {
    const names = new Names().claimAll(wanted);
    const byCodePoint = names.toSorted((a, b) => Buffer.from(a).compare(Buffer.from(b)));
    const isInOrder = sortParameters(names).every(
      (name, i) => name === names[i] && name === byCodePoint[i],
    );
    const prefixes = numbered('p', names.length);
    return this.claimAll(isInOrder ? names : names.map((name, i) => `${prefixes[i]}_${name}`));
  }
}
