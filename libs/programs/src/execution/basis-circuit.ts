import { call, parameter, type Angle, type Circuit, type GateCall } from '@shotyard/circuit';
import type { Matrix } from '@shotyard/linalg';

type Spelling = (qubit: number, theta: Angle, lambda: Angle) => GateCall[];

/** RY(theta) RZ(lambda), up to a last Z rotation, in the gate sets that backends tend to have. */
export const SPELLINGS: readonly Spelling[] = [
  (qubit, theta, lambda) => [call('u', [qubit], [theta, 0, lambda])],
  (qubit, theta, lambda) => [call('rz', [qubit], [lambda]), call('ry', [qubit], [theta])],
  (qubit, theta, lambda) => [
    call('rz', [qubit], [lambda]),
    call('sx', [qubit]),
    call('rz', [qubit], [theta]),
    call('rz', [qubit], [Math.PI]),
    call('sx', [qubit]),
  ],
];

/**
 * A measurement sees only a rotation's first row, and not its phase:
 * (cos(theta / 2), -exp(i lambda) sin(theta / 2)).
 */
export function basisAngles({ data }: Matrix): [theta: number, lambda: number] {
  const [re0, im0, re1, im1] = data;
  const theta = 2 * Math.atan2(Math.hypot(re1, im1), Math.hypot(re0, im0));
  const lambda = theta === 0 ? 0 : Math.atan2(-im1, -re1) - Math.atan2(im0, re0);
  return [theta, lambda];
}

/**
 * The circuit, then a rotation of each `turned` qubit by two further parameters (`basisAngles`),
 * then a measurement of `qubits` into what becomes the only register.
 */
export function basisCircuit(
  circuit: Circuit,
  qubits: readonly number[],
  turned: readonly number[],
  spell: Spelling,
): Circuit {
  const { numBits, parameters, operations } = circuit;
  const rotations = turned.flatMap((qubit, i) => {
    const first = parameters.length + 2 * i;
    return spell(qubit, parameter(first), parameter(first + 1)).map((gate): GateCall => ({
      ...gate,
      added: true,
    }));
  });
  const measurements = qubits.map(
    (qubit, i) => ({ kind: 'measure', qubit, bit: numBits + i }) as const,
  );
  return {
    ...circuit,
    numBits: numBits + qubits.length,
    registers: [{ name: 'basis', start: numBits, size: qubits.length }],
    parameters: parameters.concat(turned.flatMap((q) => [`_basis_theta${q}`, `_basis_lambda${q}`])),
    operations: operations.concat(rotations, measurements),
  };
}
