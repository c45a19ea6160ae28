import {
  call,
  controlled,
  gateMatrix,
  isStandard,
  standardGate,
  substitute,
  UnsupportedGate,
  type Gate,
  type GateCall,
} from '@shotyard/circuit';
import { JobFailure, LIMITS, quoted } from '@shotyard/contracts';
import { identity, unitaryEigensystem, type Matrix } from '@shotyard/linalg';
import { placedOn, undoing } from './call-lists.ts';
import { controlledPhase } from './controlled-phase.ts';
import { controlledRz } from './controlled-rz.ts';
import { isAngle } from './euler-angles.ts';
import { diagonalCalls } from './multiplexed-rotation.ts';
import { nearestUnitary } from './nearest-unitary.ts';
import { diagonalPhases, isDiagonal, unitaryCalls } from './shannon.ts';

/** One qubit more takes eight times as long, and this many already take 30,000 CX. */
export const WIDEST_UNITARY = 8;

function matrixOf(gate: Gate, params: GateCall['params']): Matrix {
  if (!params.every((angle) => typeof angle === 'number')) throw new UnsupportedGate(gate);
  if (gate.numQubits > WIDEST_UNITARY) {
    throw new JobFailure(
      'not-compilable',
      `The matrix of ${quoted(gate.name)} is on ${gate.numQubits} qubits; at most ${WIDEST_UNITARY} can be written in gates.`,
    );
  }
  return gateMatrix(gate, params);
}

/** On one qubit, a lone rotation or a lone phase is cheaper to control than the two together. */
function eigenphaseCalls(phases: readonly number[]): GateCall[] {
  if (phases.length > 2) return diagonalCalls(phases);
  const [low, high] = phases;
  if (isAngle(low + high, 0)) return isAngle(high, 0) ? [] : [call('rz', [0], [2 * high])];
  if (isAngle(low, 0)) return [call('p', [0], [high])];
  if (isAngle(high, 0)) return [call('x', [0]), call('p', [0], [low]), call('x', [0])];
  return diagonalCalls(phases);
}

/** In the eigenbasis of the matrix, only rotations about Z and a phase need the controls. */
function controlledMatrixCalls(root: GateCall, base: Gate, states: readonly (0 | 1)[]): GateCall[] {
  const matrix = nearestUnitary(matrixOf(base, root.params));
  const { vectors, diagonal } = isDiagonal(matrix)
    ? { vectors: identity(matrix.rows), diagonal: matrix }
    : unitaryEigensystem(matrix);
  const controls = root.qubits.slice(0, states.length);
  const targets = root.qubits.slice(states.length);
  const flips = controls.filter((_, i) => states[i] === 0).map((qubit) => call('x', [qubit]));
  const closed = states.map((): 1 => 1);
  const core = placedOn(targets, eigenphaseCalls(diagonalPhases(diagonal))).flatMap((step) => {
    if (step.params.length === 0) return [step];
    if (step.gate.name === 'gphase' && isAngle(step.params[0], 0)) return [];
    return [call(controlled(step.gate, closed), controls.concat(step.qubits), step.params)];
  });
  const change = placedOn(targets, unitaryCalls(vectors));
  return undoing(change).concat(flips, core, flips, change);
}

/** One step towards narrow gates. */
function expandOnce(step: GateCall, within: readonly number[]): GateCall[] {
  const { gate, qubits, params } = step;
  if (gate.control && !isStandard(gate)) {
    const { base, states } = gate.control;
    const isKnown = params.every((angle) => typeof angle === 'number');
    const isDirect = base === standardGate('rz') || base === standardGate('p');
    if (isDirect && !states.includes(0)) {
      const used = new Set(qubits);
      const spare = within.filter((qubit) => !used.has(qubit));
      if (base.name === 'p') return controlledPhase(qubits, params[0], spare);
      return controlledRz(qubits.slice(0, -1), qubits[states.length], params[0], spare);
    }
    const isByMatrix = base.numQubits === 1 && isKnown && !isDirect;
    if (isByMatrix || !gate.definition) return controlledMatrixCalls(step, base, states);
  }
  if (!gate.definition) return placedOn(qubits, unitaryCalls(matrixOf(gate, params)));
  return placedOn(qubits, gate.definition()).map((inner) => ({
    ...inner,
    params: inner.params.map((angle) => substitute(angle, params)),
  }));
}

/**
 * Any call as calls on one or two of its own qubits, up to a phase. Angles may be expressions. Gates
 * on two qubits that definitions hold are left as they are. Throws `UnsupportedGate` for a gate that
 * has only a matrix and whose angles are not yet known.
 */
export function expandWide(root: GateCall): GateCall[] {
  const calls: GateCall[] = [];
  const pending = [root];
  for (let step = pending.pop(); step; step = pending.pop()) {
    if (step.qubits.length > 2) {
      for (const inner of expandOnce(step, root.qubits).reverse()) pending.push(inner);
    } else if (step.qubits.length > 0 && calls.push(step) > LIMITS.operations) {
      throw new JobFailure(
        'not-compilable',
        `The gate ${quoted(root.gate.name)} comes to more than ${LIMITS.operations} gates.`,
      );
    }
  }
  return calls;
}
