import {
  InputError,
  LIMITS,
  observableSourceSchema,
  parseInput,
  type ObservableSource,
} from '@shotyard/contracts';
import { decodeText, inflateXz, parseJson } from '@shotyard/formats';
import type { SubspaceInput } from './schema.ts';

export const HAMILTONIAN = ['input', 'hamiltonian'];

function parseFile(file: Uint8Array): unknown {
  try {
    return parseJson(decodeText(file));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const [{ message, line, column }] = error.problems;
    const position = line && column ? { line, column } : undefined;
    throw InputError.at([...HAMILTONIAN, 'xz'], message, position);
  }
}

/** The places of faults in a compressed one are as if it had been sent plain. */
export function inflateHamiltonian(source: SubspaceInput['hamiltonian']): ObservableSource {
  if (typeof source === 'string' || !('xz' in source) || typeof source.xz !== 'string') {
    return source as ObservableSource;
  }
  const file = inflateXz(Buffer.from(source.xz, 'base64'), LIMITS.xzBytes, [...HAMILTONIAN, 'xz']);
  return parseInput(observableSourceSchema, parseFile(file), HAMILTONIAN);
}
