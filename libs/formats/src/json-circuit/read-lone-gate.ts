import { GATE_ALIASES, STANDARD_GATES, type GateCall } from '@shotyard/circuit';
import { InputError, quoted, type JsonCircuit, type Path } from '@shotyard/contracts';
import { upTo } from '@shotyard/linalg';
import { counted } from '../counted.ts';
import { angleReader } from './angles.ts';
import { NON_GATES, readGateCall } from './gates.ts';

type LoneGate = Pick<JsonCircuit['operations'][number], 'gate' | 'params' | 'matrix'>;

/** A gate outside any circuit, on qubits from 0. Its angles have no parameters. */
export function readLoneGate(json: LoneGate, numQubits: number, path: Path): GateCall {
  const standard = STANDARD_GATES.get(GATE_ALIASES.get(json.gate) ?? json.gate);
  if (NON_GATES.includes(json.gate) || (standard && standard.numQubits !== numQubits)) {
    const message = `${quoted(json.gate)} is no gate on ${counted(numQubits, 'qubit')}.`;
    throw InputError.at([...path, 'gate'], message);
  }
  const qubits = upTo(numQubits);
  const scope = { numQubits, customGates: new Map(), readAngle: angleReader([]) };
  return readGateCall({ ...json, qubits }, scope, path);
}
