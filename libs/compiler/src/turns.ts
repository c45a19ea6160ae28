import { standardGate } from '@shotyard/circuit';
import { multiply, type Matrix } from '@shotyard/linalg';
import { link, turn, type Step } from './steps.ts';

/** Entries below this are rounding. */
const NEGLIGIBLE = 1e-12;

export const fixedMatrix = (name: string): Matrix => standardGate(name).matrix!([]);

export const HADAMARD = fixedMatrix('h');

/** The gate `first` and then the gate `second`. An absent one is the identity. */
export function followedBy(first: Matrix | undefined, second: Matrix): Matrix {
  return first ? multiply(second, first) : second;
}

export function isDiagonal({ data }: Matrix): boolean {
  return Math.abs(data[2]) + Math.abs(data[3]) < NEGLIGIBLE;
}

/** Up to a phase. */
export function isIdentity(matrix: Matrix): boolean {
  const { data } = matrix;
  return (
    isDiagonal(matrix) && Math.abs(data[0] - data[6]) + Math.abs(data[1] - data[7]) < NEGLIGIBLE
  );
}

/** Whether a symbolic step is a rotation about Z. */
export function isPhase(step: Step): boolean {
  return step.kind === 'gate' && ['rz', 'p', 'u1'].includes(step.gate.name);
}

export function pushCx(steps: Step[], control: number, target: number): void {
  const hadamard = turn(target, HADAMARD);
  steps.push(hadamard, link(control, target), hadamard);
}

export function pushSwap(steps: Step[], a: number, b: number): void {
  pushCx(steps, a, b);
  pushCx(steps, b, a);
  pushCx(steps, a, b);
}
