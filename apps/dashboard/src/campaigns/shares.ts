import { binomialShare } from '../plots/binomial-share.ts';
import type { Row } from './table-curves.ts';

const MOST_FILLED = 100_000;

/**
 * Gives each row of counts its share of the shots, with the binomial error. An outcome that a job
 * never gave has no row, and a curve would skip it, so it gets one of zero.
 */
export function withShares(rows: readonly Row[]): Row[] {
  const others: Row[] = [];
  const elements = new Map<string, Map<string, Row>>();
  const outcomes = new Set<string>();
  for (const row of rows) {
    const { job, pub, index, bitstring } = row;
    // An executor's counts have flips and signs, and their shares mean nothing.
    if (typeof bitstring !== 'string' || 'corrected' in row) {
      others.push(row);
      continue;
    }
    const key = JSON.stringify([job, pub, index]);
    elements.set(key, (elements.get(key) ?? new Map<string, Row>()).set(bitstring, row));
    outcomes.add(bitstring);
  }
  const all = elements.size * outcomes.size <= MOST_FILLED ? [...outcomes].sort() : undefined;
  const counted = [...elements.values()].flatMap((given) => {
    const [[example, first]] = given;
    const shots = [...given.values()].reduce((sum, row) => sum + (row.count as number), 0);
    const wanted = all?.filter(({ length }) => length === example.length) ?? [...given.keys()];
    return wanted.map((bitstring) => {
      const count = (given.get(bitstring)?.count ?? 0) as number;
      const { share, stderr } = binomialShare(count, shots);
      return { ...first, bitstring, count, share, shareStderr: stderr };
    });
  });
  return others.concat(counted);
}
