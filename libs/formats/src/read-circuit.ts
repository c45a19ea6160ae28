import type { Circuit } from '@shotyard/circuit';
import type { InlineCircuit, Path } from '@shotyard/contracts';
import { readJsonCircuit } from './json-circuit/read-json-circuit.ts';
import { parseAt } from './parse-at.ts';
import { parseQasm } from './qasm/index.ts';

/** Reads the circuit at `path` of a request, or throws an `InputError` that says where it is wrong. */
export function readCircuit(source: InlineCircuit, path: Path): Circuit {
  if (typeof source === 'string') return parseAt(path, () => parseQasm(source));
  return readJsonCircuit(source, path);
}
