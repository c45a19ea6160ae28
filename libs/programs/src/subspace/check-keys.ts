import { InputError } from '@shotyard/contracts';
import type { SubspaceInput } from './schema.ts';

type Key = keyof SubspaceInput;

const SOURCES: readonly Key[] = ['bitstrings', 'alpha', 'job', 'circuit'];
const SAMPLES: readonly Key[] = ['bitstrings', 'job', 'circuit'];

/** Each key needs one of those in its list. */
const NEEDS: readonly [Key, readonly Key[]][] = [
  ['alpha', ['beta']],
  ['beta', ['alpha']],
  ['circuit', ['shots']],
  ['shots', ['circuit']],
  ['parameters', ['circuit']],
  ['pub', ['job']],
  ['register', ['job', 'circuit']],
  ['recovery', ['particles']],
  ['recovery', SAMPLES],
  ['batches', SAMPLES],
  ['product', SAMPLES],
];

/** Refuses keys that do not go together. */
export function checkKeys(input: SubspaceInput): void {
  const has = (key: Key): boolean => input[key] !== undefined && input[key] !== false;
  const [first, second] = SOURCES.filter(has);
  if (second) {
    throw InputError.at(['input', second], `The subspace is already given by "${first}".`);
  }
  for (const [key, needed] of NEEDS) {
    if (!has(key) || needed.some(has)) continue;
    const names = needed.map((name) => `"${name}"`).join(' or ');
    throw InputError.at(['input', key], `This needs ${names}.`);
  }
  if (!first) {
    const message = 'Give "bitstrings", "alpha" with "beta", "job", or "circuit" with "shots".';
    throw InputError.at(['input'], message);
  }
  if (typeof input.particles === 'number' && (input.product || has('alpha'))) {
    const message = 'A product of half-strings needs a number for each half: {"alpha", "beta"}.';
    throw InputError.at(['input', 'particles'], message);
  }
}
