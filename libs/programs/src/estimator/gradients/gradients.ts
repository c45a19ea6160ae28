import { upTo } from '@shotyard/linalg';
import { ResultSize } from '../../job-size.ts';
import type { JobContext } from '../../program.ts';
import { sizeOf } from '../../pubs/shape.ts';
import type { Procedure, PubResult } from '../procedure.ts';
import type { ReadPub } from '../read-pubs.ts';
import { unmitigated } from '../unmitigated.ts';
import { differentiatorAt } from './angle-slopes.ts';
import { shiftPub, type ShiftedPub } from './shifted-pub.ts';

/** A derivative, its error and its bound, as text and in the npz. */
const DERIVATIVE_BYTES = 3 * (25 + 8);
/** A shifted value and its error, which are held until the job ends. */
const RUN_BYTES = 2 * 8;

const TRUNCATION_LISTS = [
  'discardedWeight',
  'largestBond',
  'discardedNorm',
  'discardedTwoNorm',
  'peakTerms',
] as const;

/** The chain rule. Each run has shots of its own, so variances add. */
function gradientsOf({ given, angles, runs }: ShiftedPub, found: PubResult): Partial<PubResult> {
  const { sweep, pairing, question } = given;
  const { parameters } = question.circuit;
  const rowOf = pairing.spread(upTo(sweep.rows));
  const [gradients, variances, bounds] = [0, 1, 2].map(
    () => new Float64Array(rowOf.length * parameters.length),
  );
  rowOf.forEach((row, element) => {
    const differentiate = differentiatorAt(sweep.values(row));
    let run = element * runs + 1;
    for (const { angle, rule } of angles) {
      let [derivative, variance, bound] = [0, 0, 0];
      for (const { weight } of rule) {
        derivative += weight * found.evs![run];
        variance += (weight * found.stds![run]) ** 2;
        bound += Math.abs(weight) * (found.discardedNorm?.[run] ?? 0);
        run++;
      }
      for (const [index, slope] of differentiate(angle).slopes) {
        const at = element * parameters.length + index;
        gradients[at] += slope * derivative;
        variances[at] += slope ** 2 * variance;
        bounds[at] += Math.abs(slope) * bound;
      }
    }
  });
  const gradientStds = variances.map(Math.sqrt);
  const gradientDiscardedNorm = found.discardedNorm && bounds;
  return { parameters, gradients, gradientStds, gradientDiscardedNorm };
}

function conclude(pub: ShiftedPub, found: PubResult): PubResult {
  const { shape } = pub.given.pairing;
  const byElement = (list: ArrayLike<number>, pick: (own: number[]) => number): Float64Array =>
    Float64Array.from({ length: sizeOf(shape) }, (_, element) =>
      pick(Array.from({ length: pub.runs }, (_, run) => list[element * pub.runs + run])),
    );
  const unshifted = (own: number[]): number => own[0];
  const worst = (own: number[]): number => own.reduce((most, value) => Math.max(most, value));
  const truncation = TRUNCATION_LISTS.flatMap((name) => {
    const list = found[name];
    return list ? [[name, byElement(list, worst)] as const] : [];
  });
  return {
    shape,
    evs: byElement(found.evs!, unshifted),
    stds: byElement(found.stds!, unshifted),
    ...gradientsOf(pub, found),
    ...Object.fromEntries(truncation),
  };
}

/** Values, and their derivatives by parameter shift. To a backend, the shifts are one longer sweep. */
export function withGradients(read: Iterable<ReadPub>, job: JobContext): Procedure {
  const size = new ResultSize();
  const pubs = Array.from(read, (given) => {
    const pub = shiftPub(given);
    const derivatives = given.question.circuit.parameters.length;
    const elementBytes = DERIVATIVE_BYTES * (1 + derivatives) + RUN_BYTES * pub.runs;
    size.add(sizeOf(given.pairing.shape) * elementBytes, given.path);
    return pub;
  });
  const shifted = pubs.map((pub) => pub.shifted);
  return unmitigated(shifted, job, (found, index) => conclude(pubs[index], found));
}
