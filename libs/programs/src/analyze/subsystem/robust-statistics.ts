import { noValue } from '../analysis.ts';
import { correction, whyUncorrectable, type Calibration } from '../calibration.ts';
import type { Estimate } from '../quantities.ts';
import { jackknife, NUDGE, type Formula, type Jackknifed } from '../statistics.ts';

/** For each dataset, the correction of each qubit of the subsystem. */
export type Corrections = readonly (readonly number[])[];

export interface RobustQuestion {
  readonly qubits: readonly number[];
  /** For each dataset. */
  readonly calibrations: readonly (Calibration | undefined)[];
  readonly point: number;
}

/** How often the statistics are worked out: once, and again for each uncertain entry of a G. */
export function repetitions({ qubits, calibrations }: Omit<RobustQuestion, 'point'>): number {
  return 1 + qubits.length * new Set(calibrations.filter((one) => one && one.seconds > 0)).size;
}

/** The corrections, and the same with each uncertain entry of each G nudged by itself. */
export async function correctionsOf({
  qubits,
  calibrations,
  point,
}: RobustQuestion): Promise<{ central: Corrections; nudged: Corrections[] } | { reason: string }> {
  const vectors = await Promise.all(calibrations.map(async (one) => one?.at(point)));
  const reason = vectors.map((g) => g && whyUncorrectable(g, qubits)).find(Boolean);
  if (reason) return { reason };
  const corrections = (moved?: Calibration, movedQubit?: number): Corrections =>
    vectors.map((g, side) =>
      qubits.map((qubit) => {
        const isMoved = calibrations[side] === moved && qubit === movedQubit;
        return g ? correction(g.values[qubit] + (isMoved ? NUDGE * g.stderrs[qubit] : 0)) : 1;
      }),
    );
  const nudged = calibrations.flatMap((one, side) => {
    const uncertain =
      calibrations.indexOf(one) === side
        ? qubits.filter((qubit) => vectors[side]?.stderrs[qubit])
        : [];
    return uncertain.map((qubit) => corrections(one, qubit));
  });
  return { central: corrections(), nudged };
}

/** The jackknife's estimate, with the error of the calibrations added to its own. */
export async function robustEstimate(
  question: RobustQuestion,
  statistics: (corrections: Corrections) => Promise<Jackknifed[]> | Jackknifed[],
  formula: Formula,
): Promise<Estimate> {
  const corrections = await correctionsOf(question);
  if ('reason' in corrections) return noValue(corrections.reason);
  const parts = await statistics(corrections.central);
  const shifts: number[][] = [];
  for (const nudged of corrections.nudged) {
    const moved = await statistics(nudged);
    shifts.push(moved.map(({ value }, i) => (value - parts[i].value) / NUDGE));
  }
  return jackknife({ parts, shifts }, formula);
}

/** For `scaled`. A partial transpose changes the sign of Y. */
export function letterFactors(
  corrections: readonly number[],
  isTransposed: (position: number) => boolean = () => false,
): number[][] {
  return corrections.map((factor, position) => [
    factor,
    isTransposed(position) ? -factor : factor,
    factor,
  ]);
}
