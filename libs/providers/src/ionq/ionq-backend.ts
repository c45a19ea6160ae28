import type { Calibration } from '@shotyard/contracts';
import { upTo } from '@shotyard/linalg';
import { z } from 'zod';
import { allPairs, infidelity, isoTime } from '../description.ts';

export const backendSchema = z.object({
  status: z.string(),
  qubits: z.int().min(1).max(1000),
  characterization_id: z.string().nullish(),
  supported_native_gates: z.array(z.string()).nullish(),
});

const fidelity = z.object({ median: z.number().nullish(), mean: z.number().nullish() }).nullish();
const seconds = z
  .number()
  .nullish()
  .transform((value) => value ?? undefined);

export const characterizationSchema = z.object({
  date: z.string().nullish(),
  connectivity: z.array(z.tuple([z.int(), z.int()])).nullish(),
  fidelity: z.object({ '1q': fidelity, '2q': fidelity, spam: fidelity }).nullish(),
  timing: z
    .object({ '1q': seconds, '2q': seconds, readout: seconds, t1: seconds, t2: seconds })
    .nullish(),
});
type Characterization = z.output<typeof characterizationSchema>;

function pairsOf({ connectivity }: Characterization, numQubits: number): number[][] {
  if (!connectivity?.length) return allPairs(numQubits);
  const listed = new Set(connectivity.map(([a, b]) => `${Math.min(a, b)},${Math.max(a, b)}`));
  return allPairs(numQubits).filter((pair) => listed.has(pair.join()));
}

/** IonQ gives one figure of each kind for the whole machine. */
export function ionqTarget(
  figures: Characterization,
  numQubits: number,
  entangler: string,
): { couplingMap?: number[][]; calibration: Calibration } {
  const { timing } = figures;
  const errorOf = (kind: '1q' | '2q' | 'spam'): number | undefined =>
    infidelity(figures.fidelity?.[kind]?.median ?? figures.fidelity?.[kind]?.mean);
  const pairs = pairsOf(figures, numQubits);
  const isComplete = pairs.length === (numQubits * (numQubits - 1)) / 2;
  const oneQubit = { error: errorOf('1q'), seconds: timing?.['1q'] };
  const twoQubit = { error: errorOf('2q'), seconds: timing?.['2q'] };
  return {
    couplingMap: isComplete ? undefined : pairs.flatMap((pair) => [pair, pair.toReversed()]),
    calibration: {
      takenAt: isoTime(figures.date),
      qubits: upTo(numQubits).map(() => ({
        t1: timing?.t1,
        t2: timing?.t2,
        flip0: errorOf('spam'),
        flip1: errorOf('spam'),
        readoutSeconds: timing?.readout,
      })),
      gates: [
        ...upTo(numQubits).flatMap((qubit) =>
          ['sx', 'x'].map((gate) => ({ gate, qubits: [qubit], ...oneQubit })),
        ),
        ...pairs.map((qubits) => ({ gate: entangler, qubits, ...twoQubit })),
      ],
    },
  };
}
