import type { Circuit } from '@shotyard/circuit';
import type { Path, WrittenCircuit } from '@shotyard/contracts';
import type { CircuitReading } from './circuit-reading.ts';
import { readJsonCircuit } from './json-circuit/read-json-circuit.ts';
import { parseAt } from './parse-at.ts';
import { readQasm } from './qasm/parse-qasm.ts';

/** Reads the circuit at `path` of a request, or throws an `InputError` that says where it is wrong. */
export function readCircuitInFull(source: WrittenCircuit, path: Path): CircuitReading {
  if (typeof source === 'string') return parseAt(path, () => readQasm(source));
  const circuit = readJsonCircuit(source, path);
  return { circuit, steps: 0, declaredParameters: circuit.parameters };
}

export function readCircuit(source: WrittenCircuit, path: Path): Circuit {
  return readCircuitInFull(source, path).circuit;
}
