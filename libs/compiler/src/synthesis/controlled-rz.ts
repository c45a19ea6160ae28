import { call, combine, type Angle, type GateCall } from '@shotyard/circuit';
import { undoing } from './call-lists.ts';

type Qubits = readonly number[];

const { PI } = Math;

/** Up to here, a walk through all 2^k parities of the controls is the shortest. */
const PARITY_CONTROLS = 4;
/** From here on, the ladder is shorter than a rotation by pi; from one more on, two ladders are too. */
const LADDER_CONTROLS = 7;

const rz = (target: number, angle: Angle, divisor: number): GateCall =>
  call('rz', [target], [combine(angle, '/', divisor)]);

/** A product of bits is an alternating sum of the parities of its subsets. 2^k CX. */
function byParities(controls: Qubits, target: number, angle: Angle): GateCall[] {
  const count = 2 ** controls.length;
  const calls: GateCall[] = [];
  for (let step = 1; step <= count; step++) {
    const toggled = Math.min(Math.log2(step & -step), controls.length - 1);
    calls.push(rz(target, angle, step % 2 === 1 ? count : -count));
    calls.push(call('cx', [controls[toggled], target]));
  }
  return calls;
}

/**
 * Adds the product of k controls to borrowed qubit k - 2, in 4k - 5 CX. It leaves phases, and other
 * products in the borrowed qubits below: its adjoint clears both.
 */
function ladder(controls: Qubits, borrowed: Qubits): GateCall[] {
  const down: GateCall[] = [];
  for (let rung = controls.length - 1; rung >= 1; rung--) {
    const on = [borrowed[rung - 1]];
    down.push(call('h', on), call('t', on), call('cx', [controls[rung], ...on]), call('tdg', on));
    down.push(call('cx', [rung === 1 ? controls[0] : borrowed[rung - 2], ...on]));
  }
  return down.concat(undoing(down.slice(0, -1)));
}

/**
 * Flips the target where all k controls are 1, in 4k - 3 CX. The other qubits get phases, and
 * `rest` is what restores the borrowed ones.
 */
function flipByLadder(
  controls: Qubits,
  target: number,
  borrowed: Qubits,
): { flip: GateCall[]; rest: GateCall[] } {
  const fromCarry = call('cx', [borrowed[controls.length - 3], target]);
  const fromControl = call('cx', [controls[controls.length - 1], target]);
  const on = [target];
  const top = [call('h', on), fromCarry, call('t', on), fromControl, call('tdg', on), fromCarry];
  const below = ladder(controls.slice(0, -1), borrowed);
  return { flip: top.concat(below, undoing(top)), rest: undoing(below) };
}

/** Flips the target where all controls are 1, up to phases that depend on the other qubits alone. */
export function flipUpToPhases(controls: Qubits, target: number, borrowed: Qubits): GateCall[] {
  if (controls.length >= LADDER_CONTROLS) {
    const { flip, rest } = flipByLadder(controls, target, borrowed);
    return flip.concat(rest);
  }
  const hadamard = call('h', [target]);
  return [hadamard, ...controlledRz(controls, target, PI, []), hadamard];
}

/**
 * RZ under k controls, in at most 16k - 48 CX from k = 6 on, or 8k - 6 with k - 2 qubits to borrow.
 * Those may be in any state, and are left in it.
 */
export function controlledRz(
  controls: Qubits,
  target: number,
  angle: Angle,
  spare: Qubits,
): GateCall[] {
  const count = controls.length;
  if (count <= PARITY_CONTROLS) return byParities(controls, target, angle);
  if (count > LADDER_CONTROLS && spare.length >= count - 2) {
    const { flip } = flipByLadder(controls, target, spare);
    return flip.concat(rz(target, angle, -2), undoing(flip), rz(target, angle, 2));
  }
  // Each half of the controls flips the target twice. The rotations cancel unless both halves do.
  const [low, high] = [controls.slice(0, count >> 1), controls.slice(count >> 1)];
  const [byLow, byHigh] = [flipUpToPhases(low, target, high), flipUpToPhases(high, target, low)];
  const [back, forth] = [[rz(target, angle, -4)], [rz(target, angle, 4)]];
  return byLow.concat(back, byHigh, forth, undoing(byLow), back, undoing(byHigh), forth);
}
