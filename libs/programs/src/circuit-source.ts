import {
  circuitReferenceSchema,
  parseInput,
  qpySourceSchema,
  writtenCircuitSchema,
  type InlineCircuit,
  type Path,
} from '@shotyard/contracts';
import { z } from 'zod';
import { libraryCircuitSchema } from './library/registry.ts';

const inlineForms = [
  ...writtenCircuitSchema.options,
  libraryCircuitSchema,
  qpySourceSchema,
] as const;
const inlineSchema = z.union(inlineForms);

export const circuitSourceSchema = z
  .union([...inlineForms, circuitReferenceSchema], {
    error:
      'Expected a circuit: OpenQASM text, {numQubits, operations}, {library, ...}, {qpy}, or the ' +
      '{id} of a stored one.',
  })
  .meta({
    id: 'CircuitSource',
    description:
      'OpenQASM text, a circuit in JSON, a circuit of the library, QPY, or the id of a stored circuit.',
    examples: writtenCircuitSchema.meta()?.examples,
  });

/** A library call comes back with its defaults, and with its keys in a fixed order. */
export function parseInlineCircuit(value: unknown, path: Path): InlineCircuit {
  return parseInput(inlineSchema, value, path);
}
