import type { Observable, PauliTerm } from '@shotyard/quantum';
import { noValue } from '../analysis.ts';
import { correction, whyUncorrectable, type GVector } from '../calibration.ts';
import type { Estimate } from '../quantities.ts';

/** A term's coefficient in a robust shadow. */
export function correctedCoefficient(
  { coefficient, qubits }: PauliTerm,
  g: GVector | undefined,
): number {
  return g
    ? qubits.reduce((product, qubit) => product * correction(g.values[qubit]), coefficient)
    : coefficient;
}

/** Adds the calibration's own error. `means` are the uncorrected values of the terms. */
export function withCalibrationError(
  estimate: Estimate,
  { terms }: Observable,
  means: ArrayLike<number>,
  g: GVector | undefined,
): Estimate {
  if (g) {
    const reason = whyUncorrectable(
      g,
      terms.flatMap(({ qubits }) => qubits),
    );
    if (reason) return noValue(reason);
  }
  if (estimate.stderr === null) return estimate;
  const slopes = new Map<number, number>();
  terms.forEach((term, i) => {
    const share = correctedCoefficient(term, g) * means[i];
    for (const qubit of g ? term.qubits : []) {
      slopes.set(qubit, (slopes.get(qubit) ?? 0) - 2 * correction(g!.values[qubit]) * share);
    }
  });
  let variance = 0;
  for (const [qubit, slope] of slopes) variance += (slope * g!.stderrs[qubit]) ** 2;
  return { ...estimate, stderr: Math.hypot(estimate.stderr, Math.sqrt(variance)) };
}
