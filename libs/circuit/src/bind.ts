import { evaluateAngle } from './angle.ts';
import type { Circuit } from './circuit.ts';

/** The circuit at one value for each parameter. It must have no classical control. */
export function bind(circuit: Circuit, values: ArrayLike<number>): Circuit {
  if (circuit.parameters.length === 0) return circuit;
  const operations = circuit.operations.map((operation) => {
    if (operation.kind === 'delay')
      return { ...operation, duration: evaluateAngle(operation.duration, values) };
    if (operation.kind !== 'gate') return operation;
    return { ...operation, params: operation.params.map((angle) => evaluateAngle(angle, values)) };
  });
  return { ...circuit, parameters: [], operations };
}
