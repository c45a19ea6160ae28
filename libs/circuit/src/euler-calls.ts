import type { Matrix } from '@shotyard/linalg';
import type { GateCall } from './gate.ts';
import { call } from './standard/standard-gates.ts';

/** A unitary on one qubit, or on none, as u and gphase. */
export function eulerCalls({ rows, data }: Matrix): GateCall[] {
  const modulus = (entry: number): number => Math.hypot(data[2 * entry], data[2 * entry + 1]);
  const argument = (entry: number): number => Math.atan2(data[2 * entry + 1], data[2 * entry]);
  const gamma = argument(0);
  const phase = gamma === 0 ? [] : [call('gphase', [], [gamma])];
  if (rows === 1) return phase;

  const theta = 2 * Math.atan2(modulus(2), modulus(0));
  const phi = argument(2) - gamma;
  // The argument of a tiny entry is noise, so lambda comes from the larger of the right column.
  const lambda =
    modulus(3) >= modulus(1) ? argument(3) - gamma - phi : argument(1) - gamma + Math.PI;
  return [...phase, call('u', [0], [theta, phi, lambda])];
}
