import { countOperations } from '@shotyard/circuit';
import {
  circuitUploadSchema,
  InputError,
  looksLikeCircuit,
  parseInput,
  type CircuitSummary,
  type InlineCircuit,
  type Path,
} from '@shotyard/contracts';
import { decodeText, isQpy, parseJson, UnwritableCircuit, writeQasm3 } from '@shotyard/formats';
import { parseInlineCircuit, readInlineCircuit } from '@shotyard/programs';
import { z } from 'zod';

/** Leaves the circuit to `parseInlineCircuit`, which knows the keys of the library. */
const wrapperSchema = circuitUploadSchema.extend({ circuit: z.unknown().optional() });

/** The body is `{circuit}`, or a circuit file as it is: QPY, OpenQASM, or any form in JSON. */
function unwrap(body: Uint8Array): { circuit: InlineCircuit; path: Path } {
  if (isQpy(body)) return { circuit: { qpy: Buffer.from(body).toString('base64') }, path: [] };
  const text = decodeText(body);
  if (!/^\s*["[{]/.test(text)) return { circuit: text, path: [] };
  const value = parseJson(text);
  const isBare = typeof value === 'string' || looksLikeCircuit(value as object);
  const path = isBare ? [] : ['circuit'];
  const given = isBare ? value : parseInput(wrapperSchema, value).circuit;
  return { circuit: parseInlineCircuit(given, path), path };
}

/** `source` is the JSON text to store, which does not depend on how the file was saved. */
export function checkCircuit(body: Uint8Array): { source: string; summary: CircuitSummary } {
  const { circuit: given, path } = unwrap(body);
  const clean =
    typeof given === 'string' ? given.replace(/^\uFEFF/, '').replace(/\r\n?/g, '\n') : given;
  const { circuit } = readInlineCircuit(clean, path);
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
    return writeQasm3(readInlineCircuit(source, []).circuit);
  } catch (error) {
    throw error instanceof UnwritableCircuit ? InputError.at(['format'], error.message) : error;
  }
}
