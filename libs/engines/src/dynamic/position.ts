import { evaluateClassical, type Measure, type Noise, type Reset } from '@shotyard/circuit';
import { JobFailure, LIMITS } from '@shotyard/contracts';
import type { BranchState } from './branch-state.ts';
import type { Step } from './steps.ts';

/** All that a shot has at some moment. */
export interface Position<State> {
  readonly state: State;
  readonly bits: Uint8Array;
  /** Turns so far of the loop at each depth. */
  readonly turns: number[];
  step: number;
  /** How many measurements, resets and channels lie behind. */
  forks: number;
  /** How many of those did not have their usual outcome. */
  surprises: number;
}

function countTurn(turns: number[], depth: number): void {
  if (++turns[depth] <= LIMITS.loopIterations) return;
  throw new JobFailure(
    'loop-limit',
    `A while loop did not end within ${LIMITS.loopIterations} turns, the limit for one shot.`,
  );
}

/** Runs up to the next measurement, reset or noise, and gives it. */
export function advance<State extends BranchState<State>>(
  steps: readonly Step[],
  position: Position<State>,
): Measure | Reset | Noise | undefined {
  const { state, bits, turns } = position;
  for (; position.step < steps.length; position.step++) {
    const step = steps[position.step];
    switch (step.kind) {
      case 'gates':
        state.apply(step, bits);
        break;
      case 'assign': {
        const value = evaluateClassical(step.value, bits);
        step.bits.forEach((bit, i) => (bits[bit] = Number((value >> BigInt(i)) & 1n)));
        break;
      }
      case 'goto':
        if (!step.unless || !evaluateClassical(step.unless, bits)) position.step = step.to - 1;
        break;
      case 'enter-loop':
        turns[step.depth] = 0;
        break;
      case 'turn':
        countTurn(turns, step.depth);
        break;
      default:
        return step;
    }
  }
  return undefined;
}

export function copyOf<State extends BranchState<State>>(
  position: Position<State>,
): Position<State> {
  const { state, bits, turns } = position;
  return { ...position, state: state.copy(), bits: bits.slice(), turns: turns.slice() };
}
