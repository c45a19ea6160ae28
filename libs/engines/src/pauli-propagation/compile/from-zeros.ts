import type { Step } from './lower.ts';
import { packSteps, type Steps } from './steps.ts';
import { imagesOf, MAP, preparationTable, type Table } from './tables.ts';

/** A circuit that starts from |0>, in three parts. A sum passes them in this order. */
export interface StepsFromZeros {
  /** The steps that cutoffs apply to. */
  readonly body: Steps;
  /** Steps that split no term and come before any that does. Cutoffs would save nothing here. */
  readonly opening: Steps;
  /** The product state that the first one-qubit steps make, for `PauliSum.valueIn`. */
  readonly state: Float64Array;
}

/** One qubit's values of I, X, Z and Y, after a step. */
function evolve(values: Float64Array, table: Table): number[] {
  return Array.from(values, (_, pauli) =>
    imagesOf(table, pauli).reduce((sum, [image, factor]) => sum + factor * values[image], 0),
  );
}

/**
 * Where a qubit's first step with others is in the body, its letter is replaced by its value as soon
 * as the sum has passed that step. Terms then vanish or merge, which is exact. A step's part depends
 * on its past alone, so an observable is truncated alike whichever others are asked for.
 */
export function splitFromZeros(steps: readonly Step[], numQubits: number): StepsFromZeros {
  const state = new Float64Array(4 * numQubits).map((_, at) => 1 - (at & 1));
  const valuesOf = (qubit: number): Float64Array => state.subarray(4 * qubit, 4 * qubit + 4);
  const [body, opening]: Step[][] = [[], []];
  const latestPart = new Array<Step[] | undefined>(numQubits);
  for (const step of steps) {
    const { qubits } = step;
    const table = 'table' in step ? step.table : undefined;
    if (table && qubits.length === 1 && !latestPart[qubits[0]]) {
      valuesOf(qubits[0]).set(evolve(valuesOf(qubits[0]), table));
      continue;
    }
    const isOpening = table?.kind === MAP && qubits.every((qubit) => latestPart[qubit] !== body);
    const part = isOpening ? opening : body;
    for (const qubit of qubits) {
      if (!isOpening && !latestPart[qubit]) {
        body.push({ qubits: [qubit], table: preparationTable([...valuesOf(qubit)]) });
      }
      latestPart[qubit] = part;
    }
    part.push(step);
  }
  return { body: packSteps(body), opening: packSteps(opening), state };
}
