import { countOperations } from '@shotyard/circuit';
import {
  circuitUploadSchema,
  inlineCircuitSchema,
  InputError,
  parseInput,
  type CircuitSummary,
  type InlineCircuit,
  type Path,
} from '@shotyard/contracts';
import {
  decodeText,
  parseJson,
  readCircuit,
  UnwritableCircuit,
  writeQasm3,
} from '@shotyard/formats';

/** The body is `{circuit}`, or a circuit file as it is: OpenQASM or the JSON form. */
function unwrap(text: string): { circuit: InlineCircuit; path: Path } {
  if (!/^\s*["[{]/.test(text)) return { circuit: text, path: [] };
  const value = parseJson(text);
  const isBare = typeof value === 'string' || 'operations' in (value as object);
  if (isBare) return { circuit: parseInput(inlineCircuitSchema, value), path: [] };
  return { ...parseInput(circuitUploadSchema, value), path: ['circuit'] };
}

/** `source` is the JSON text to store, which does not depend on how the file was saved. */
export function checkCircuit(body: Uint8Array): { source: string; summary: CircuitSummary } {
  const { circuit: given, path } = unwrap(decodeText(body));
  const clean =
    typeof given === 'string' ? given.replace(/^\uFEFF/, '').replace(/\r\n?/g, '\n') : given;
  const circuit = readCircuit(clean, path);
  if (circuit.numQubits === 0) throw InputError.at(path, 'The circuit has no qubits.');
  return {
    source: JSON.stringify(clean),
    summary: {
      numQubits: circuit.numQubits,
      numOperations: countOperations(circuit),
      registers: circuit.registers.map(({ name, size }) => ({ name, size })),
      parameters: [...circuit.parameters],
    },
  };
}

export function circuitToQasm3(source: InlineCircuit): string {
  try {
    return writeQasm3(readCircuit(source, []));
  } catch (error) {
    throw error instanceof UnwritableCircuit ? InputError.at(['format'], error.message) : error;
  }
}
