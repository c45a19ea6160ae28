import { call, customGate, parameter, type GateCall } from '@shotyard/circuit';

function u(qubit: number, first: number): GateCall {
  return call('u', [qubit], [parameter(first), parameter(first + 1), parameter(first + 2)]);
}

/**
 * Any gate on two qubits, up to its phase. Between the `u` stands a swap times rotations about ZZ,
 * XY and YX by the angles 6 to 8, which one-qubit gates turn into `rxx`, `ryy` and `rzz`. Neither
 * they nor the swap change the Haar measure, so `twoQubitHaarAngles` draws this gate from it.
 */
export const SU4 = customGate('su4', 2, 15, [
  u(0, 0),
  u(1, 3),
  call('cx', [1, 0]),
  call('rz', [0], [parameter(6)]),
  call('ry', [1], [parameter(7)]),
  call('cx', [0, 1]),
  call('ry', [1], [parameter(8)]),
  call('cx', [1, 0]),
  u(0, 9),
  u(1, 12),
]);
