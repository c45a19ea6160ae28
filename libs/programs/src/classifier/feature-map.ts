import { inverted, parameter, substitute, type Circuit, type Operation } from '@shotyard/circuit';
import { InputError, type Path } from '@shotyard/contracts';
import { parseInlineCircuit } from '../circuit-source.ts';
import type { JobContext } from '../program.ts';
import type { ClassifierInput } from './schema.ts';

export const MAP_PATH: Path = ['input', 'featureMap'];

export function readFeatureMap(
  source: ClassifierInput['featureMap'],
  firstRow: readonly number[],
  job: JobContext,
): Circuit {
  const width = firstRow.length;
  const map = job.idealCircuit(
    source ?? parseInlineCircuit({ library: 'zz-feature-map', width }, MAP_PATH),
    MAP_PATH,
  );
  const other = map.operations.find(({ kind }) => kind !== 'gate' && kind !== 'barrier');
  if (other) {
    const message = `A feature map is also run backwards, so it may have only gates and barriers, and no "${other.kind}".`;
    throw InputError.at(MAP_PATH, message);
  }
  if (map.parameters.length !== width) {
    const message = `Expected one parameter for each of the ${width} features, but the circuit has ${map.parameters.length}.`;
    throw InputError.at(MAP_PATH, message);
  }
  // Warns if the parameters are declared in another order than they are given values.
  job.sweep([...firstRow], map, MAP_PATH);
  return map;
}

/**
 * U(x), then the inverse of U(y), then a measurement of every qubit, which gives all zeros with the
 * chance |<phi(y)|phi(x)>|^2. Its parameters are x and then y.
 */
export function computeUncompute({ numQubits, parameters, operations }: Circuit): Circuit {
  const second = parameters.map((_, i) => parameter(parameters.length + i));
  const backwards = operations.toReversed().map((operation): Operation => {
    if (operation.kind !== 'gate') return operation;
    const params = operation.params.map((angle) => substitute(angle, second));
    return { ...operation, gate: inverted(operation.gate), params };
  });
  const measurements = Array.from({ length: numQubits }, (_, qubit): Operation => {
    return { kind: 'measure', qubit, bit: qubit };
  });
  return {
    numQubits,
    numBits: numQubits,
    registers: [{ name: 'c', start: 0, size: numQubits }],
    parameters: ['x', 'y'].flatMap((name) => parameters.map((_, i) => `${name}[${i}]`)),
    operations: operations.concat(backwards, measurements),
  };
}
