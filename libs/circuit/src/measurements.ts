import type { Circuit, Measure, Operation } from './circuit.ts';
import { bitsRead, bitsWritten, innerOperations, qubitsActedOn } from './operands.ts';

function isIdle({ kind }: Operation): boolean {
  return kind === 'barrier' || kind === 'delay';
}

/**
 * Takes out the measurements that can wait until everything else has run. They keep their order,
 * so the last one into a bit wins.
 */
export function splitFinalMeasurements(circuit: Circuit): {
  body: Circuit;
  measurements: Measure[];
} {
  const qubitUsedLater = new Uint8Array(circuit.numQubits);
  const bitUsedLater = new Uint8Array(circuit.numBits);
  const measurements: Measure[] = [];
  const rest: Operation[] = [];
  for (const operation of circuit.operations.toReversed()) {
    const isMeasure = operation.kind === 'measure';
    if (isMeasure && !qubitUsedLater[operation.qubit] && !bitUsedLater[operation.bit]) {
      measurements.push(operation);
      continue;
    }
    rest.push(operation);
    for (const qubit of qubitsActedOn(operation)) qubitUsedLater[qubit] = 1;
    for (const bit of bitsRead(operation)) bitUsedLater[bit] = 1;
    for (const bit of bitsWritten(operation)) bitUsedLater[bit] = 1;
  }
  const body = measurements.length > 0 ? { ...circuit, operations: rest.reverse() } : circuit;
  return { body, measurements: measurements.reverse() };
}

function measures(operation: Operation): boolean {
  return operation.kind === 'measure' || innerOperations(operation).some(measures);
}

export function hasMeasurement(circuit: Circuit): boolean {
  return circuit.operations.some(measures);
}

/** Whether the circuit is more than gates, noise and final measurements. A reset of |0> is nothing. */
export function isDynamic(circuit: Circuit): boolean {
  const touched = new Uint8Array(circuit.numQubits);
  for (const operation of splitFinalMeasurements(circuit).body.operations) {
    if (bitsRead(operation).length > 0) return true;
    if (operation.kind === 'gate' || operation.kind === 'noise') {
      for (const qubit of operation.qubits) touched[qubit] = 1;
    } else if (operation.kind === 'reset' ? touched[operation.qubit] : !isIdle(operation)) {
      return true;
    }
  }
  return false;
}
