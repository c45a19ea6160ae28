import { InputError, quoted, type Path } from '@shotyard/contracts';
import type { CountsObject } from './inspected.ts';

/** The spaces that a sampler puts between registers are left out. */
export function readCounts(counts: Readonly<Record<string, number>>, path: Path): CountsObject {
  const weights = new Map<string, number>();
  let [total, numQubits] = [0, 0];
  for (const [key, count] of Object.entries(counts)) {
    const fault = (cause: string): InputError =>
      InputError.at([...path, key], `${quoted(key)} ${cause}.`);
    const bits = key.replaceAll(' ', '');
    if (!/^[01]+$/.test(bits)) throw fault('is not a bitstring');
    numQubits ||= bits.length;
    if (bits.length !== numQubits)
      throw fault(`has ${bits.length} bits, but another has ${numQubits}`);
    if (weights.has(bits)) throw fault('is listed twice, with other spaces');
    weights.set(bits, count);
    total += count;
  }
  if (total === 0 || !Number.isFinite(total)) {
    throw InputError.at(
      path,
      `The counts must add up to a finite number above 0, not to ${total}.`,
    );
  }
  const make = (): Map<string, number> =>
    new Map([...weights].map(([bits, count]) => [bits, count / total]));
  return { kind: 'counts', numQubits, entries: 4 * weights.size, work: 100 * weights.size, make };
}
