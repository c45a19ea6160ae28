import type { Circuit, Operation } from '@shotyard/circuit';
import { LIMITS } from '@shotyard/contracts';
import { z } from 'zod';

export const widthKey = z.int().min(1).max(LIMITS.qubits).describe('The number of qubits.');

export const seedKey = z
  .int()
  .min(0)
  .describe("Chooses the circuit. The job's own seed plays no part.");

export const measuredKey = z
  .boolean()
  .default(false)
  .describe('Ends by measuring qubit i into bit i of `c`.');

/** The circuit of these gates, with the ending that the key `measured` asks for. */
export function circuitOf(
  { width, measured }: { readonly width: number; readonly measured?: boolean },
  gates: readonly Operation[],
  parameters: readonly string[] = [],
): Circuit {
  const numBits = measured ? width : 0;
  const ending = Array.from({ length: numBits }, (_, qubit): Operation => {
    return { kind: 'measure', qubit, bit: qubit };
  });
  const registers = measured ? [{ name: 'c', start: 0, size: width }] : [];
  return { numQubits: width, numBits, registers, parameters, operations: gates.concat(ending) };
}

/** As Qiskit names the elements of a `ParameterVector`. */
export function vectorNames(name: string, length: number): string[] {
  return Array.from({ length }, (_, index) => `${name}[${index}]`);
}
