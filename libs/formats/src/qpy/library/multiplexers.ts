import { call, controlled, customGate, type GateCall } from '@shotyard/circuit';
import { upTo } from '@shotyard/linalg';
import { fail } from '../fault.ts';
import { realOf } from '../lowering/angles.ts';
import { checkCount, complexOf, TOLERANCE, unitaryOf } from './arrays.ts';
import { fixed, lazyGate, type Applied, type GateRequest } from './gate-request.ts';

/** Gates before and after that make a rotation about Z one about each axis. */
const TURNS = { x: ['h', 'h'], y: ['sx', 'sxdg'], z: [] };

export function diagonal({ instruction: { numQubits, params }, synthesis }: GateRequest): Applied {
  checkCount(params, 2 ** numQubits);
  const phases = params.map(complexOf).map(([re, im]) => {
    if (Math.abs(Math.hypot(re, im) - 1) <= TOLERANCE) return Math.atan2(im, re);
    fail('Each entry of a diagonal gate must have the modulus 1.');
  });
  const define = (): GateCall[] => synthesis.diagonalCalls(phases);
  return fixed(lazyGate('diagonal', numQubits, 2 * phases.length, define));
}

/** Qiskit puts the target first. */
export function multiplexedRotation(axis: keyof typeof TURNS, request: GateRequest): Applied {
  const { numQubits, params } = request.instruction;
  checkCount(params, 2 ** (numQubits - 1));
  const angles = params.map(realOf);
  const define = (): GateCall[] => {
    const turns = TURNS[axis].map((name) => call(name, [0]));
    const core = request.synthesis
      .multiplexedRz(angles)
      .map((step) => ({ ...step, qubits: step.qubits.map((qubit) => (qubit + 1) % numQubits) }));
    return turns.slice(0, 1).concat(core, turns.slice(1));
  };
  return fixed(lazyGate(`ucr${axis}`, numQubits, 2 * angles.length + 2, define));
}

/** Matrix j on the first qubit, where the others spell j. */
export function multiplexer({ instruction: { numQubits, params }, work }: GateRequest): Applied {
  if (params.length !== 2 ** (numQubits - 1)) {
    fail('QPY does not store which controls a simplified UCGate keeps. Pass mux_simp=False.');
  }
  const controls = upTo(numQubits - 1);
  const qubits = [...controls.map((control) => control + 1), 0];
  work.spend(100 * params.length);
  const body = params.map((value, j) => {
    const states = controls.map((control) => ((j >> control) & 1 ? 1 : 0));
    return call(controlled(unitaryOf(value, 1, work), states), qubits);
  });
  return fixed(customGate('multiplexer', numQubits, 0, body));
}
