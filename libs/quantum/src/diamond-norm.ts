import { hermitianEigenvalues, identity, scale, type Matrix } from '@shotyard/linalg';
import { DiamondPoint } from './diamond-barrier.ts';

const MOST_STEPS = 200;
/** Newton's method converges quadratically once its decrement is below this. */
const CENTRED = 0.3;
const BARRIER_SHRINK = 10;
/** Below this, the slack that the barrier gives the dual point no longer covers rounding. */
const LEAST_BARRIER = 1e-13;

export interface DiamondBounds {
  /** Reached by an input state. */
  readonly lower: number;
  /** The value of a feasible point of the dual program. */
  readonly upper: number;
  readonly converged: boolean;
}

/** The longest of some steps that gains. That of length 1 / (1 + decrement) always does. */
function advance(point: DiamondPoint, mu: number): { next: DiamondPoint; isCentred: boolean } {
  const { step, decrement } = point.newtonStep(mu);
  const toEdge = 1 / Math.max(Number.EPSILON, -hermitianEigenvalues(step)[0]);
  let length = Math.min(1, 0.9 * toEdge);
  const isCentred = decrement < CENTRED;
  for (; ; length /= 2) {
    const next = point.moved(scale(step, length));
    const isSafe = isCentred || length <= 1 / (1 + decrement);
    if (isSafe || next.objective(mu) > point.objective(mu)) return { next, isCentred };
  }
}

/**
 * Bounds on the largest trace norm of (E (x) id)(rho), for the map with a Hermitian Choi matrix.
 * They hold whether or not they have come within `tolerance` times the upper one of each other.
 */
export function diamondNorm(choi: Matrix, tolerance: number): DiamondBounds {
  const mixed = identity(Math.sqrt(choi.rows));
  const unit = new DiamondPoint(choi, mixed).lowerBound;
  if (!Number.isFinite(1 / unit)) return { lower: 0, upper: unit * mixed.rows, converged: true };

  // In this unit the norm is between 1 and d, and the gap on the central path at most 2 d^2 mu.
  let point = new DiamondPoint(scale(choi, 1 / unit), mixed);
  const lastMu = Math.max(LEAST_BARRIER, tolerance / (8 * choi.rows));
  let mu = 0.1 / choi.rows;
  let [lower, upper] = [1, point.upperBound(LEAST_BARRIER)];
  const isClose = (): boolean => upper - lower <= tolerance * upper;
  for (let steps = 0; steps < MOST_STEPS && !isClose(); steps++) {
    const { next, isCentred } = advance(point, mu);
    point = next;
    lower = Math.max(lower, point.lowerBound);
    upper = Math.min(upper, point.upperBound(mu));
    if (isCentred) mu = Math.max(lastMu, mu / BARRIER_SHRINK);
  }
  return { lower: lower * unit, upper: upper * unit, converged: isClose() };
}
