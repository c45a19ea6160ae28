import { SparsePauliOp } from './sparse-pauli-op.ts';

/** Zeroes each real or imaginary part up to `tolerance`, and drops terms that have neither left. */
export function chop({ numQubits, terms }: SparsePauliOp, tolerance: number): SparsePauliOp {
  const cut = (part: number): number => (Math.abs(part) <= tolerance ? 0 : part);
  const kept = terms
    .map(({ pauli, coefficient: [re, im] }) => ({
      pauli,
      coefficient: [cut(re), cut(im)] as const,
    }))
    .filter(({ coefficient: [re, im] }) => re !== 0 || im !== 0);
  return new SparsePauliOp(numQubits, kept);
}
