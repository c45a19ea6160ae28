import {
  call,
  customGate,
  GATE_ALIASES,
  STANDARD_GATES,
  type Gate,
  type GateCall,
} from '@shotyard/circuit';
import { didYouMean, InputError, quoted, type JsonCircuit, type Path } from '@shotyard/contracts';
import { counted } from '../counted.ts';
import { GateNesting } from '../gate-nesting.ts';
import { angleReader, checkParameterNames, type AngleReader } from './angles.ts';
import { checkIndices } from './indices.ts';
import { readUnitary } from './unitary.ts';

type JsonDefinition = NonNullable<JsonCircuit['gates']>[number];
type JsonCall = JsonDefinition['operations'][number];

/** What the calls in a circuit, or in one gate's definition, may refer to. */
export interface Scope {
  readonly numQubits: number;
  readonly customGates: ReadonlyMap<string, Gate>;
  readonly readAngle: AngleReader;
}

export const NON_GATES: readonly string[] = ['measure', 'reset', 'barrier'];
const RESERVED = [...NON_GATES, 'unitary'];

function findGate({ gate: name, qubits, matrix }: JsonCall, scope: Scope, path: Path): Gate {
  if (name === 'unitary') {
    if (!matrix) throw InputError.at([...path, 'matrix'], 'The gate "unitary" needs a matrix.');
    return readUnitary(matrix, qubits.length, [...path, 'matrix']);
  }
  if (matrix) {
    throw InputError.at(
      [...path, 'matrix'],
      `Only the gate "unitary" takes a matrix, not ${quoted(name)}.`,
    );
  }
  if (NON_GATES.includes(name)) {
    throw InputError.at([...path, 'gate'], `A gate's definition cannot hold a ${name}.`);
  }
  const gate = scope.customGates.get(name) ?? STANDARD_GATES.get(GATE_ALIASES.get(name) ?? name);
  if (gate) return gate;
  const known = [
    ...scope.customGates.keys(),
    ...STANDARD_GATES.keys(),
    ...RESERVED,
    ...GATE_ALIASES.keys(),
  ];
  throw InputError.at([...path, 'gate'], `Unknown gate ${quoted(name)}.${didYouMean(name, known)}`);
}

export function readGateCall(json: JsonCall, scope: Scope, path: Path): GateCall {
  const { qubits, params = [] } = json;
  const gate = findGate(json, scope, path);
  if (qubits.length !== gate.numQubits) {
    const message = `${quoted(json.gate)} acts on ${counted(gate.numQubits, 'qubit')}, not ${qubits.length}.`;
    throw InputError.at([...path, 'qubits'], message);
  }
  checkIndices('qubit', qubits, scope.numQubits, [...path, 'qubits']);
  if (params.length !== gate.numParams) {
    const message = `${quoted(json.gate)} takes ${counted(gate.numParams, 'parameter')}, not ${params.length}.`;
    throw InputError.at([...path, 'params'], message);
  }
  const angles = params.map((value, i) => scope.readAngle(value, [...path, 'params', i]));
  return call(gate, qubits, angles);
}

/** Each definition may call those before it. One that has a standard gate's name takes its place. */
export function readGateDefinitions(
  definitions: readonly JsonDefinition[],
  path: Path,
): Map<string, Gate> {
  const customGates = new Map<string, Gate>();
  const nesting = new GateNesting();
  definitions.forEach(({ name, numQubits, params = [], operations }, i) => {
    const at = [...path, i];
    if (RESERVED.includes(name) || customGates.has(name)) {
      throw InputError.at([...at, 'name'], `The name ${quoted(name)} is already in use.`);
    }
    checkParameterNames(params, [...at, 'params']);
    const scope = { numQubits, customGates, readAngle: angleReader(params) };
    const body = operations.map((json, k) => readGateCall(json, scope, [...at, 'operations', k]));
    const gate = customGate(name, numQubits, params.length, body);
    customGates.set(name, gate);
    const problem = nesting.addDefined(gate);
    if (problem) throw InputError.at(at, problem);
  });
  return customGates;
}
