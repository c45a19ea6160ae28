import type { Circuit, Operation } from './circuit.ts';
import { splitFinalMeasurements } from './measurements.ts';

/** Whether the operation is a barrier across all qubits. */
export function isFullBarrier(operation: Operation, numQubits: number): boolean {
  if (operation.kind !== 'barrier' || operation.qubits.length < numQubits) return false;
  return new Set(operation.qubits).size === numQubits;
}

/** The operations between two full barriers. */
export interface Stretch {
  /** Counted from 0. A stretch of nothing but barriers and final measurements is no layer. */
  readonly layer: number | undefined;
  readonly body: readonly Operation[];
  /** Its final measurements, and then the barrier that closes it. */
  readonly ending: readonly Operation[];
}

/** Cuts a circuit at its top-level barriers across all qubits. */
export function stretchesOf(circuit: Circuit): Stretch[] {
  const { operations, numQubits } = circuit;
  const { measurements } = splitFinalMeasurements(circuit);
  const finalPlaces = new Set<number>();
  for (let place = operations.length - 1; measurements.length > 0; place--) {
    if (operations[place] !== measurements.at(-1)) continue;
    finalPlaces.add(place);
    measurements.pop();
  }

  const parts = [{ body: [] as Operation[], ending: [] as Operation[] }];
  operations.forEach((operation, place) => {
    const closes = isFullBarrier(operation, numQubits);
    parts.at(-1)![closes || finalPlaces.has(place) ? 'ending' : 'body'].push(operation);
    if (closes) parts.push({ body: [], ending: [] });
  });
  let layers = 0;
  return parts.map((part) => ({
    ...part,
    layer: part.body.some(({ kind }) => kind !== 'barrier') ? layers++ : undefined,
  }));
}
