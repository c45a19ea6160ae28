import {
  qubitsActedOn,
  relabel,
  splitFinalMeasurements,
  type Circuit,
  type Operation,
} from '@shotyard/circuit';
import { pauliNoise, type Observable } from '@shotyard/quantum';
import { lightCone } from '../light-cone.ts';
import { supportOf } from '../readout.ts';

/** A measurement whose outcome nothing reads. */
const DEPHASING = pauliNoise(1, [{ x: 0, z: 1, probability: 0.5 }]);

/** What some observables depend on. Its qubits are numbered afresh from 0, in their old order. */
export interface Cone {
  readonly numQubits: number;
  readonly operations: readonly Operation[];
  /** One of the observables, on the new qubits. */
  place(observable: Observable): Observable;
}

/** The operations that can change the values. Classical control stays, for the caller to refuse. */
export function operationsSeenBy(
  circuit: Circuit,
  observables: readonly Observable[],
): Operation[] {
  const { body } = splitFinalMeasurements(circuit);
  return lightCone(body, { qubits: supportOf(observables), bits: [] }).map((operation) =>
    operation.kind === 'measure'
      ? { kind: 'noise', channel: DEPHASING, qubits: [operation.qubit] }
      : operation,
  );
}

export function coneOf(circuit: Circuit, observables: readonly Observable[]): Cone {
  const operations = operationsSeenBy(circuit, observables);
  const used = new Set(supportOf(observables));
  for (const operation of operations) for (const qubit of qubitsActedOn(operation)) used.add(qubit);
  const places = new Int32Array(circuit.numQubits);
  [...used].sort((a, b) => a - b).forEach((qubit, place) => (places[qubit] = place));
  const placeOf = (qubit: number): number => places[qubit];
  return {
    numQubits: used.size,
    operations: used.size === circuit.numQubits ? operations : relabel(operations, placeOf),
    place: ({ terms }) => ({
      terms: terms.map((term) => ({ ...term, qubits: term.qubits.map(placeOf) })),
    }),
  };
}
