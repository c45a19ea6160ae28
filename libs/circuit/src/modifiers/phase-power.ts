import { BRANCH_TOLERANCE } from '@shotyard/linalg';
import { applyFunction, combine, type Angle } from '../angle.ts';
import type { Gate, GateCall } from '../gate.ts';
import { call, forwardTo, isStandard } from '../standard/standard-gates.ts';
import { unrollCall } from '../unroll.ts';

const TURN = 2 * Math.PI;

/** By halves, so that the expression stays shallow. */
function totalPhase(phases: readonly GateCall[]): Angle {
  if (phases.length <= 1) return phases[0]?.params[0] ?? 0;
  const half = phases.length >> 1;
  return combine(totalPhase(phases.slice(0, half)), '+', totalPhase(phases.slice(half)));
}

/** The principal power of a gate on no qubits, whatever its parameters. */
export function phasePower(gate: Gate, exponent: number): GateCall[] {
  const phase = totalPhase(unrollCall(forwardTo(gate), isStandard));
  const beyondPi = combine(phase, '-', Math.PI + BRANCH_TOLERANCE);
  const turns = applyFunction('ceiling', combine(beyondPi, '/', TURN));
  const principal = combine(phase, '-', combine(turns, '*', TURN));
  return [call('gphase', [], [combine(exponent, '*', principal)])];
}
