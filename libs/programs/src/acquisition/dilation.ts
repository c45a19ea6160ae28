import { relabel, type Circuit } from '@shotyard/circuit';
import { dilationCalls, type Basis } from '@shotyard/datasets';
import {
  fillPlane,
  measuredAfter,
  recordOutcomes,
  type Instrument,
  type Specimen,
} from './instrument.ts';

/** Each ancilla moves to just after its qubit, where a matrix product state pays nothing for it. */
function interleaved(circuit: Circuit, qubits: readonly number[]): Circuit {
  const width = circuit.numQubits - qubits.length;
  const ancillaOf = new Map(qubits.map((qubit, i) => [qubit, width + i]));
  const places: number[] = [];
  for (let qubit = 0, next = 0; qubit < width; qubit++) {
    places[qubit] = next++;
    if (ancillaOf.has(qubit)) places[ancillaOf.get(qubit)!] = next++;
  }
  return { ...circuit, operations: relabel(circuit.operations, (qubit) => places[qubit]) };
}

/** A new ancilla for each measured qubit, read with that qubit's error. A setting is one shot. */
export function dilation(
  { circuit: body, values, qubits, flips }: Specimen,
  effects: readonly (readonly Basis[])[],
): Instrument {
  const ancillas = qubits.map((_, i) => body.numQubits + i);
  const gates = qubits.flatMap((qubit, i) => dilationCalls(effects[i], qubit, ancillas[i]));
  const wider = { ...body, numQubits: body.numQubits + qubits.length };
  const appended = measuredAfter(wider, gates, {
    qubits: [...qubits, ...ancillas],
    flips: [...flips, ...flips],
  });
  // A device's qubits keep their numbers.
  const circuits = { device: appended, simulator: interleaved(appended, qubits) };
  return {
    settingBytes: qubits.length / 4,
    on(executor, shots) {
      const execution = executor.sampling(circuits[executor.backend.kind], shots, values);
      if ('refused' in execution) return execution;
      return {
        quote: execution.quote,
        async measure(block, run) {
          const [taken] = await execution.run([{ ...run, shots: block.settings }], run.threads);
          recordOutcomes(block, taken);
          qubits.forEach((_, i) => fillPlane(block.choicePlane(i, 0), taken, qubits.length + i));
          return [taken.truncation];
        },
      };
    },
  };
}
