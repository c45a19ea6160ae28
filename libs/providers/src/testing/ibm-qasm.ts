import { demand, type Experiment } from './machine.ts';
import { X, Z, type Pulse } from './simulator.ts';

const { PI } = Math;
const PREAMBLE = /^OPENQASM 3(?:\.0)?;\s*include "stdgates.inc";\s*(gate ecr [^}]*})?/;
const CALL = /^(\w+)(?:\(([-+.\de]+)\))? (\$\d+(?:, ?\$\d+)*)$/;

function pulsesOf(gate: string, qubits: number[], radians: number): Pulse[] | undefined {
  const flip: Pulse = { qubits: [qubits[0]], axes: [X], radians: PI };
  switch (`${gate} ${qubits.length}`) {
    case 'id 1':
      return [];
    case 'rz 1':
      return Number.isFinite(radians) ? [{ qubits, axes: [Z], radians }] : undefined;
    case 'sx 1':
      return [{ qubits, axes: [X], radians: PI / 2 }];
    case 'x 1':
      return [flip];
    case 'cz 2':
      return [{ qubits, isCz: true }];
    case 'ecr 2':
      // The two halves of the cross resonance, with the echo between them.
      return [
        { qubits, axes: [Z, X], radians: PI / 4 },
        flip,
        { qubits, axes: [Z, X], radians: -PI / 4 },
      ];
    default:
      return undefined;
  }
}

/** Reads a circuit on physical qubits that has one register and is measured at its end. */
export function readIsaCircuit(
  text: string,
  entangler: string,
  couplings: readonly number[][],
): Omit<Experiment, 'shots'> & { register: string } {
  const preamble = PREAMBLE.exec(text);
  demand(preamble, 'This is not OpenQASM 3.');
  const [declaration, ...statements] = text
    .slice(preamble[0].length)
    .split(';')
    .map((statement) => statement.trim())
    .filter(Boolean);
  const [, size, register] = /^bit\[(\d+)\] (\w+)$/.exec(declaration) ?? [];
  demand(register, 'A register must be declared.');

  const pulses: Pulse[] = [];
  const read = Array<number>(Number(size)).fill(-1);
  for (const statement of statements) {
    const [, name, bit, qubit] = /^(\w+)\[(\d+)\] = measure \$(\d+)$/.exec(statement) ?? [];
    if (name === register && Number(bit) < read.length) {
      read[Number(bit)] = Number(qubit);
      continue;
    }
    const [, gate, angle, operands] = CALL.exec(statement) ?? [];
    demand(gate, `Cannot read "${statement}".`);
    if (gate === 'barrier') continue;
    const qubits = operands.match(/\d+/g)!.map(Number);
    const played = pulsesOf(gate, qubits, Number(angle));
    const isCoupled = couplings.some(([a, b]) => a === qubits[0] && b === qubits[1]);
    const isNative = played && (qubits.length === 1 || (gate === entangler && isCoupled));
    demand(isNative, `The target does not support "${statement}".`);
    demand(gate !== 'ecr' || preamble[1], 'The gate ecr is not defined.');
    demand(!qubits.some((each) => read.includes(each)), 'A measured qubit is used again.');
    pulses.push(...played);
  }
  return { pulses, read, register, operations: statements.length };
}
