import {
  bitsRead,
  bitsWritten,
  call,
  type Angle,
  type If,
  type Operation,
  type While,
} from '@shotyard/circuit';
import { JobFailure, LIMITS } from '@shotyard/contracts';
import type { Matrix } from '@shotyard/linalg';

/** A one-qubit gate whose angles are known. */
export interface Turn {
  readonly kind: 'turn';
  readonly qubit: number;
  readonly matrix: Matrix;
}

/**
 * The one entangler that passes know: cz, or rzz(angle) for a target whose entangler is tunable.
 * Being symmetric it has no direction to get wrong, and being diagonal it commutes with other
 * links and with diagonal turns. That covers the commutations of cx too, once turns are merged.
 */
export interface Link {
  readonly kind: 'link';
  readonly qubits: readonly [number, number];
  readonly angle: Angle | undefined;
}

/** An `if` with its two blocks, or a `while` with its one. Only the condition of `source` holds. */
export interface Branching {
  readonly kind: 'branching';
  readonly source: If | While;
  readonly blocks: readonly (readonly Step[])[];
}

/** A `gate` here is a one-qubit basis gate with a symbolic angle. */
export type Step = Turn | Link | Branching | Exclude<Operation, { kind: 'if' | 'while' | 'noise' }>;

export const turn = (qubit: number, matrix: Matrix): Turn => ({ kind: 'turn', qubit, matrix });

export function link(a: number, b: number, angle?: Angle): Link {
  return { kind: 'link', qubits: [a, b], angle };
}

export function qubitsOfStep(step: Step): readonly number[] {
  if ('qubits' in step) return step.qubits;
  if ('qubit' in step) return [step.qubit];
  return step.kind === 'branching' ? [...new Set(step.blocks.flat().flatMap(qubitsOfStep))] : [];
}

/** The bits that it may read or write. */
export function bitsOfStep(step: Step): readonly number[] {
  if (step.kind === 'turn') return [];
  if (step.kind === 'link') {
    return typeof step.angle === 'object' ? bitsRead(call('rzz', step.qubits, [step.angle])) : [];
  }
  const operation = step.kind === 'branching' ? step.source : step;
  return bitsRead(operation).concat(bitsWritten(operation));
}

/** Whether the rest of its block may be skipped. */
export function mayJump(step: Step): boolean {
  if (step.kind !== 'branching') return step.kind === 'break' || step.kind === 'continue';
  return step.source.kind === 'if' && step.blocks.some((block) => block.some(mayJump));
}

/** Visits every step but the branchings, whose blocks it enters. */
export function forEachStep(steps: readonly Step[], visit: (step: Step) => void): void {
  for (const step of steps) {
    if (step.kind !== 'branching') visit(step);
    else for (const block of step.blocks) forEachStep(block, visit);
  }
}

/** A short circuit can unroll, or be routed, to more than memory holds. */
export function checkLength({ length }: readonly unknown[]): void {
  if (length <= LIMITS.operations) return;
  const message = `Compiling takes the circuit beyond ${LIMITS.operations} operations.`;
  throw new JobFailure('too-large', message);
}

export function countLinks(steps: readonly Step[]): number {
  let count = 0;
  forEachStep(steps, ({ kind }) => (count += kind === 'link' ? 1 : 0));
  return count;
}

/** The same step with qubit i on `places[i]`. */
export function moved(step: Step, places: ArrayLike<number>): Step {
  if (step.kind === 'turn') return turn(places[step.qubit], step.matrix);
  if (step.kind === 'link') return link(places[step.qubits[0]], places[step.qubits[1]], step.angle);
  if ('qubits' in step) return { ...step, qubits: step.qubits.map((qubit) => places[qubit]) };
  if ('qubit' in step) return { ...step, qubit: places[step.qubit] };
  if (step.kind !== 'branching') return step;
  return { ...step, blocks: step.blocks.map((block) => block.map((s) => moved(s, places))) };
}

/** Runs a pass on each block, in stretches that no jump leaves. To a pass, a branching is opaque. */
export function inEachStretch(
  steps: readonly Step[],
  pass: (stretch: readonly Step[]) => Step[],
): Step[] {
  const parts: Step[][] = [];
  let stretch: Step[] = [];
  for (const step of steps) {
    const done =
      step.kind === 'branching'
        ? { ...step, blocks: step.blocks.map((block) => inEachStretch(block, pass)) }
        : step;
    if (mayJump(step)) {
      parts.push(pass(stretch), [done]);
      stretch = [];
    } else stretch.push(done);
  }
  return parts.length === 0 ? pass(stretch) : [...parts, pass(stretch)].flat();
}
