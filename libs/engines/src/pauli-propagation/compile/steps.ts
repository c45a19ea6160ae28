import type { Operation } from '@shotyard/circuit';
import { lower, type Step, type TableStep, type WideStep } from './lower.ts';
import { isIdle, type Table } from './tables.ts';

/** A step's numbers in `code`: kind, width, start in `images`, start in `factors`, five qubits. */
const STEP_SIZE = 9;

/** Steps with tables, in the order in which they act on a sum, and the same in flat arrays. */
export interface Run {
  readonly steps: readonly TableStep[];
  readonly code: Int32Array;
  readonly images: Int32Array;
  readonly factors: Float64Array;
}

/** Operations that are ready for `PauliSum.propagate`. They serve any number of sums. */
export interface Steps {
  /** The fewest qubits that a sum must have. */
  readonly numQubits: number;
  readonly parts: readonly (Run | WideStep)[];
}

function runOf(steps: readonly TableStep[]): Run {
  const code = new Int32Array(STEP_SIZE * steps.length);
  const starts = new Map<Table, readonly [number, number]>();
  let [imageCount, factorCount] = [0, 0];
  steps.forEach(({ qubits, table }, i) => {
    let start = starts.get(table);
    if (!start) {
      starts.set(table, (start = [imageCount, factorCount]));
      imageCount += table.images.length;
      factorCount += table.factors.length;
    }
    code.set([table.kind, qubits.length, ...start, ...qubits], STEP_SIZE * i);
  });
  const [images, factors] = [new Int32Array(imageCount), new Float64Array(factorCount)];
  for (const [table, start] of starts) {
    images.set(table.images, start[0]);
    factors.set(table.factors, start[1]);
  }
  return { steps, code, images, factors };
}

/** `steps` are in circuit order. */
export function packSteps(steps: readonly Step[]): Steps {
  const parts: (Run | WideStep)[] = [];
  const waiting: TableStep[] = [];
  let numQubits = 0;
  for (const step of steps.toReversed()) {
    for (const qubit of step.qubits) numQubits = Math.max(numQubits, qubit + 1);
    if ('kraus' in step) parts.push(runOf(waiting.splice(0)), step);
    else if (!isIdle(step.table)) waiting.push(step);
  }
  parts.push(runOf(waiting));
  return { numQubits, parts };
}

/**
 * The operations are in circuit order, and act on a sum last to first: O becomes U† O U. Check them
 * with `whyNotPropagable`.
 */
export function compileSteps(operations: readonly Operation[], values: Float64Array): Steps {
  return packSteps(lower(operations, values));
}
