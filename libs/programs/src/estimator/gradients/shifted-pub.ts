import { evaluateAngle } from '@shotyard/circuit';
import { InputError, LIMITS, quoted } from '@shotyard/contracts';
import { sizeOf } from '../../pubs/shape.ts';
import { rowsOf, type Sweep } from '../../pubs/sweep.ts';
import type { ReadPub } from '../read-pubs.ts';
import { differentiatorAt } from './angle-slopes.ts';
import { separateAngles, type FreeAngle } from './free-angles.ts';

/** A PUB, and the one that gives all the values that its gradients need. */
export interface ShiftedPub {
  readonly given: ReadPub;
  /** Has a further, last axis: no shift, and then the shifts of each of `angles` in turn. */
  readonly shifted: ReadPub;
  readonly angles: readonly FreeAngle[];
  /** The length of that axis. */
  readonly runs: number;
}

function shiftedSweep(sweep: Sweep, angles: readonly FreeAngle[], runs: number): Sweep {
  const shifts = angles.flatMap(({ rule }, index) => rule.map(({ offset }) => ({ index, offset })));
  let last: { point: number; unshifted: Float64Array } | undefined;
  const values = (row: number): Float64Array => {
    const point = Math.floor(row / runs);
    if (last?.point !== point) {
      const given = sweep.values(point);
      const unshifted = Float64Array.from(angles, ({ angle }) => evaluateAngle(angle, given));
      last = { point, unshifted };
    }
    const result = last.unshifted.slice();
    if (row % runs === 0) return result;
    const { index, offset } = shifts[(row % runs) - 1];
    result[index] += offset;
    return result;
  };
  return { shape: [...sweep.shape, runs], rows: sweep.rows * runs, values };
}

/** Beyond this, the rounding of a shifted angle would show in the tenth digit or so of a gradient. */
const LARGEST_ANGLE = 1e6;

/** At submission, so that no shot is spent on a gradient that does not exist. */
function checkSlopes({ sweep, question, path }: ReadPub, angles: readonly FreeAngle[]): void {
  for (let row = 0; row < sweep.rows; row++) {
    const values = sweep.values(row);
    const differentiate = differentiatorAt(values);
    for (const { gate, angle } of angles) {
      const { value, slopes } = differentiate(angle);
      const isShiftable = Math.abs(value) <= LARGEST_ANGLE;
      for (const [index, slope] of slopes) {
        if (isShiftable && Number.isFinite(slope)) continue;
        const fault = isShiftable ? 'has no derivative' : `is ${value}, which cannot be shifted`;
        const where = `${quoted(question.circuit.parameters[index])} is ${values[index]}`;
        const message = `Where ${where}, an angle of ${quoted(gate)} ${fault}.`;
        throw InputError.at([...path, 'parameters'], message);
      }
    }
  }
}

export function shiftPub(given: ReadPub): ShiftedPub {
  const { path, question } = given;
  const { circuit, angles } = separateAngles(question.circuit, [...path, 'circuit']);
  const runs = angles.reduce((total, { rule }) => total + rule.length, 1);
  const elements = sizeOf(given.pairing.shape);
  if (elements * runs > LIMITS.pubElements) {
    const message =
      `With gradients, each of ${elements} elements takes ${runs} values, and a PUB may take ` +
      `${LIMITS.pubElements} in all. Split it.`;
    throw InputError.at(path, message);
  }
  checkSlopes(given, angles);
  const sweep = shiftedSweep(given.sweep, angles, runs);
  const shifted = {
    ...given,
    sweep,
    pairing: given.pairing.withRowAxis(runs),
    question: { ...question, circuit, values: rowsOf(sweep) },
  };
  return { given, shifted, angles, runs };
}
