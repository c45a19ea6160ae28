import { call, combine, type Angle, type GateCall } from '@shotyard/circuit';
import { upTo } from '@shotyard/linalg';
import { undoing } from './call-lists.ts';
import { controlledRz, flipUpToPhases } from './controlled-rz.ts';

// Counting up adds 1 to every number but the last, which falls back to 0. So a phase in proportion
// to the number, taken before and undone after counting, singles out the state of all ones.

type Qubits = readonly number[];

/** From these widths on, counting is shorter than one controlled rotation for each qubit. */
const BY_HALVES = 11;
const BY_COUNTING = 12;

const cx = (control: number, target: number): GateCall => call('cx', [control, target]);
const flips = (qubits: Qubits): GateCall[] => qubits.map((qubit) => call('x', [qubit]));

/**
 * Subtracts 1 from a register of m qubits, up to phases, in 18 (m - 1) CX. It adds m borrowed qubits
 * and then their complement, by Takahashi's adder, whose end and start cancel in between.
 */
function decrement(x: Qubits, borrowed: Qubits): GateCall[] {
  const upper = upTo(x.length).slice(1);
  const sums = upper.map((i) => cx(borrowed[i], x[i]));
  const chain = upper.slice(1).map((i) => cx(borrowed[i - 1], borrowed[i]));
  const carries = upper.map((i) => call('rccx', [borrowed[i - 1], x[i - 1], borrowed[i]]));
  const back = carries.flatMap((carry, i) => [carry, sums[i]]).reverse();
  const addition = [...carries, ...back, cx(borrowed[0], x[0])];
  return [
    [...sums, ...chain.toReversed()],
    [...addition, ...flips([borrowed[0], borrowed[1], ...x.slice(1)]), ...addition],
    [...chain, ...sums, ...flips(borrowed.slice(0, x.length))],
  ].flat();
}

/** The phase `factor` times `angle` times the register's number over 2^m, up to a constant. */
function gradient(x: Qubits, angle: Angle, factor: number): GateCall[] {
  return x.map((qubit, k) =>
    call('rz', [qubit], [combine(angle, '*', factor * 2 ** (k - x.length))]),
  );
}

/** The angle on all ones, less its 2^m-th part everywhere, if `ramp` is its gradient. */
function byCounting(x: Qubits, borrowed: Qubits, ramp: GateCall[]): GateCall[] {
  const down = decrement(x, borrowed);
  return ramp.concat(undoing(down), undoing(ramp), down);
}

/** A phase on all ones of two or more qubits, with as many to borrow. */
export function phaseByCounting(qubits: Qubits, angle: Angle, borrowed: Qubits): GateCall[] {
  return byCounting(qubits, borrowed, gradient(qubits, angle, 1));
}

/** The upper half counts, with its gradient under the control of the lower. Each lends to the other. */
function byHalves(qubits: Qubits, angle: Angle, spare: Qubits): GateCall[] {
  const low = qubits.slice(0, Math.ceil(qubits.length / 2));
  const high = qubits.slice(low.length);
  const fan = high.slice(1).map((qubit) => cx(high[0], qubit));
  const flipAll = fan.concat(flipUpToPhases(low, high[0], high.slice(1)), fan);
  const ramp = flipAll.concat(
    gradient(high, angle, -0.5),
    undoing(flipAll),
    gradient(high, angle, 0.5),
  );
  const rest = combine(angle, '*', 2 ** -high.length);
  return byCounting(high, low, ramp).concat(controlledPhase(low, rest, high.concat(spare)));
}

/**
 * A phase on the state where all n qubits are 1, in fewer than 60 n CX. The spare qubits may be in
 * any state, and are left in it.
 */
export function controlledPhase(qubits: Qubits, angle: Angle, spare: Qubits): GateCall[] {
  const count = qubits.length;
  if (count <= 2) return [call(count === 1 ? 'p' : 'cp', qubits, [angle])];
  if (count >= BY_COUNTING && spare.length >= count) return phaseByCounting(qubits, angle, spare);
  if (count >= BY_HALVES && spare.length < count - 2) return byHalves(qubits, angle, spare);
  const [controls, target] = [qubits.slice(0, -1), qubits[count - 1]];
  return controlledRz(controls, target, angle, spare).concat(
    controlledPhase(controls, combine(angle, '/', 2), [target, ...spare]),
  );
}
