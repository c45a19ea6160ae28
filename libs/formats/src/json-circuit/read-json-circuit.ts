import type { Circuit, Measure, Operation } from '@shotyard/circuit';
import { InputError, LIMITS, quoted, type JsonCircuit, type Path } from '@shotyard/contracts';
import { counted } from '../counted.ts';
import { angleReader, freeParameters } from './angles.ts';
import { ClassicalBits } from './classical-bits.ts';
import { NON_GATES, readGateCall, readGateDefinitions, type Scope } from './gates.ts';
import { checkIndices } from './indices.ts';

type JsonOperation = JsonCircuit['operations'][number];

function readMeasurements({ qubits, bits }: JsonOperation, numBits: number, path: Path): Measure[] {
  if (bits && bits.length !== qubits.length) {
    const message = `Measuring ${counted(qubits.length, 'qubit')} takes as many bits, not ${bits.length}.`;
    throw InputError.at([...path, 'bits'], message);
  }
  const targets = bits ?? qubits;
  checkIndices('bit', targets, numBits, [...path, bits ? 'bits' : 'qubits']);
  return qubits.map((qubit, i) => ({ kind: 'measure', qubit, bit: targets[i] }));
}

function readOperation(
  json: JsonOperation,
  scope: Scope,
  numBits: number,
  path: Path,
): Operation[] {
  const { gate, qubits } = json;
  const refuse = (key: string): InputError =>
    InputError.at([...path, key], `${quoted(gate)} takes no "${key}".`);
  if (!NON_GATES.includes(gate)) {
    const gateCall = readGateCall(json, scope, path);
    if (json.bits) throw refuse('bits');
    return [gateCall];
  }
  if (json.params?.length) throw refuse('params');
  if (json.matrix) throw refuse('matrix');
  if (qubits.length === 0) {
    throw InputError.at([...path, 'qubits'], `${quoted(gate)} needs at least one qubit.`);
  }
  checkIndices('qubit', qubits, scope.numQubits, [...path, 'qubits']);
  if (gate === 'measure') return readMeasurements(json, numBits, path);
  if (json.bits) throw refuse('bits');
  if (gate === 'barrier') return [{ kind: 'barrier', qubits }];
  return qubits.map((qubit) => ({ kind: 'reset', qubit }));
}

/** Reads a circuit that has passed its schema, or throws an `InputError` at a path below `path`. */
export function readJsonCircuit(json: JsonCircuit, path: Path): Circuit {
  const { numQubits } = json;
  const classical = new ClassicalBits(json, path);
  const { numBits, registers } = classical;
  const customGates = readGateDefinitions(json.gates ?? [], [...path, 'gates']);
  const parameters = freeParameters(json, path);
  const scope = { numQubits, customGates, readAngle: angleReader(parameters) };

  const operations: Operation[] = [];
  let expanded = 0;
  json.operations.forEach((operation, i) => {
    const at = [...path, 'operations', i];
    const steps = readOperation(operation, scope, numBits, at);
    if (operation.condition) {
      const condition = classical.readCondition(operation.condition, [...at, 'condition']);
      operations.push({ kind: 'if', condition, then: steps, otherwise: [] });
      expanded += 1;
    } else {
      for (const step of steps) operations.push(step);
    }
    for (const step of steps) expanded += step.kind === 'gate' ? step.gate.size : 1;
    if (expanded > LIMITS.operations) {
      const limit = LIMITS.operations.toLocaleString('en');
      throw InputError.at(
        at,
        `With its gates expanded, the circuit has more than ${limit} operations.`,
      );
    }
  });
  return { numQubits, numBits, registers, parameters, operations };
}
