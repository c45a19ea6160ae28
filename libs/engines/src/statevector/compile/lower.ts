import { evaluateAngle, standardGate, type GateCall } from '@shotyard/circuit';
import { NO_WIRE, type Factor, type FusedGate } from './fused-gate.ts';
import { shapeOf } from './gate-shape.ts';

/**
 * What is known of a qubit without looking at amplitudes. The true state is the stored one with X
 * applied to each flipped qubit, and a qubit that is not live is |0> in the stored one.
 */
export interface QubitFrame {
  readonly wire: number;
  isLive: boolean;
  flipped: number;
}

/** The controls that are in doubt, or undefined if one is known to fail. */
function liveControls(frames: QubitFrame[], states: readonly number[]): number[] | undefined {
  const controls: number[] = [];
  for (let i = 0; i < states.length; i++) {
    const stored = states[i] ^ frames[i].flipped;
    if (frames[i].isLive) controls.push(2 * frames[i].wire + stored);
    else if (stored === 1) return undefined;
  }
  return controls;
}

function lowerCall(call: GateCall, frameOf: Map<number, QubitFrame>): FusedGate | undefined {
  const { params, qubits } = call;
  const gate = call.gate.control?.base ?? call.gate;
  const isBound = params.every((angle) => typeof angle === 'number');
  const matrix = isBound
    ? gate.matrix!(params.map((angle) => evaluateAngle(angle, [])))
    : undefined;
  const { kind, form } = shapeOf(gate, matrix);
  const frames = qubits.map((qubit) => frameOf.get(qubit)!);
  const ownStates = call.gate.control?.states ?? [];
  const states = kind === 'phase' ? [...ownStates, 1] : ownStates;
  const controls = liveControls(frames, states);
  if (!controls || kind === 'identity') return undefined;

  const acted = frames.slice(states.length);
  if (controls.length === 0 && kind === 'flip') {
    acted[0].flipped ^= 1;
    return undefined;
  }
  if (controls.length === 0 && kind === 'swap') {
    frameOf.set(qubits[states.length], acted[1]).set(qubits[states.length + 1], acted[0]);
    return undefined;
  }

  const isDiagonal = kind === 'phase' || kind === 'diagonal';
  if (!isDiagonal) for (const frame of acted) frame.isLive = true;
  const factor: Factor = {
    gate,
    params,
    matrix: matrix?.data,
    isDiagonal,
    targets: acted.map(({ wire, isLive }) => (isLive ? wire : NO_WIRE)),
    controls,
    flips: kind === 'phase' ? 1 : acted.reduce((mask, { flipped }, i) => mask | (flipped << i), 0),
  };
  const targets = factor.targets.filter((wire) => wire !== NO_WIRE);
  const wires = targets.slice();
  for (const control of controls) wires.push(control >> 1);
  // With no wire left it is a global phase.
  if (wires.length === 0) return undefined;
  const fusedKind = isDiagonal ? 'diagonal' : kind === 'flip' ? 'flip' : 'dense';
  return { kind: fusedKind, form, targets, controls, wires, factors: [factor] };
}

/**
 * The gates that amplitudes must undergo. X, swaps, and whatever acts on known values change only
 * the frames, which are updated in place.
 */
export function lower(calls: readonly GateCall[], frameOf: Map<number, QubitFrame>): FusedGate[] {
  const gates: FusedGate[] = [];
  for (const call of calls) {
    const gate = lowerCall(call, frameOf);
    if (gate) gates.push(gate);
  }
  return gates;
}

/** The X gates that leave no qubit flipped. The frames are updated in place. */
export function undoFlips(frameOf: Map<number, QubitFrame>): FusedGate[] {
  const gate = standardGate('x');
  const gates: FusedGate[] = [];
  for (const frame of frameOf.values()) {
    if (!frame.flipped) continue;
    frame.flipped = 0;
    frame.isLive = true;
    const place = { targets: [frame.wire], controls: [] };
    const matrix = gate.matrix!([]).data;
    const factors = [{ gate, params: [], matrix, isDiagonal: false, flips: 0, ...place }];
    gates.push({ kind: 'flip', form: 'real', wires: place.targets, factors, ...place });
  }
  return gates;
}
