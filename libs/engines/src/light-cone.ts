import {
  bitsRead,
  bitsWritten,
  outputBits,
  qubitsActedOn,
  splitFinalMeasurements,
  type Circuit,
  type Operation,
} from '@shotyard/circuit';

/** What is read once a circuit has run. */
export interface Readout {
  readonly qubits: readonly number[];
  readonly bits: readonly number[];
}

/** Classical code stays whatever it touches, so that a loop that never ends is still reported. */
function mayFail(operation: Operation): boolean {
  if (operation.kind === 'if') return [...operation.then, ...operation.otherwise].some(mayFail);
  return operation.kind === 'while' || operation.kind === 'assign';
}

/**
 * The operations that can change the readout. A block is kept or dropped whole. Noise preserves the
 * trace, so like a gate it cannot be seen from other qubits.
 */
export function lightCone(circuit: Circuit, readout: Readout): Operation[] {
  const qubitMatters = new Uint8Array(circuit.numQubits);
  const bitMatters = new Uint8Array(circuit.numBits);
  for (const qubit of readout.qubits) qubitMatters[qubit] = 1;
  for (const bit of readout.bits) bitMatters[bit] = 1;
  const kept: Operation[] = [];
  for (let i = circuit.operations.length - 1; i >= 0; i--) {
    const operation = circuit.operations[i];
    if (operation.kind === 'noise' && operation.channel.paulis?.length === 0) continue;
    const qubits = qubitsActedOn(operation);
    const matters =
      qubits.some((qubit) => qubitMatters[qubit]) ||
      bitsWritten(operation).some((bit) => bitMatters[bit]) ||
      mayFail(operation);
    if (!matters) continue;
    kept.push(operation);
    // A reset makes its qubit forget, so what came before matters only through other qubits.
    for (const qubit of qubits) qubitMatters[qubit] = Number(operation.kind !== 'reset');
    for (const bit of bitsRead(operation)) bitMatters[bit] = 1;
  }
  return kept.reverse();
}

/** Where the bits of a shot come from. Each `place` is a position among the `outputBits`. */
export interface ShotSources extends Readout {
  /** The circuit without its final measurements. */
  readonly body: Circuit;
  readonly qubitPlaces: readonly number[];
  readonly bitPlaces: readonly number[];
}

export function shotSources(circuit: Circuit): ShotSources {
  const { body, measurements } = splitFinalMeasurements(circuit);
  const measuredInto = new Map(measurements.map(({ bit, qubit }) => [bit, qubit]));
  const [qubits, qubitPlaces, bits, bitPlaces]: number[][] = [[], [], [], []];
  outputBits(circuit).forEach((bit, place) => {
    const qubit = measuredInto.get(bit);
    (qubit === undefined ? bits : qubits).push(qubit ?? bit);
    (qubit === undefined ? bitPlaces : qubitPlaces).push(place);
  });
  return { body, qubits, qubitPlaces, bits, bitPlaces };
}
