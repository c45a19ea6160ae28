import type { Circuit } from '@shotyard/circuit';
import {
  InputError,
  LIMITS,
  isLibraryCall,
  isQpySource,
  parseInput,
  type InlineCircuit,
  type LibraryCall,
  type Path,
} from '@shotyard/contracts';
import { readCircuitInFull, readQpySource, type CircuitReading } from '@shotyard/formats';
import { QPY_SYNTHESIS } from '../read-qpy.ts';
import type { Spend } from './library-circuit.ts';
import { LIBRARY, libraryCircuitSchema } from './registry.ts';

function build(call: LibraryCall, path: Path, spend: Spend): Circuit {
  // A stored call may come from a later release, with a name or a key that this one lacks.
  const keys = parseInput(libraryCircuitSchema, call, path);
  const entry = LIBRARY.find(({ schema }) => schema.shape.library.value === keys.library)!;
  const operations = entry.operations(keys, path);
  if (operations <= LIMITS.operations) return entry.build(keys, path, spend);
  const [size, limit] = [operations, LIMITS.operations].map((count) => count.toLocaleString('en'));
  throw InputError.at(path, `The circuit would have ${size} operations; the limit is ${limit}.`);
}

/** Reads the circuit at `path` of a request, whether it is written out or comes from the library. */
export function readInlineCircuit(source: InlineCircuit, path: Path): CircuitReading {
  if (isQpySource(source)) return readQpySource(source, QPY_SYNTHESIS, path);
  if (!isLibraryCall(source)) return readCircuitInFull(source, path);
  let steps = 0;
  const circuit = build(source, path, (more) => (steps += more));
  return { circuit, steps, declaredParameters: circuit.parameters };
}
