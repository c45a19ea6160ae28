import type { Angle } from '../angle.ts';
import type { GateCall } from '../gate.ts';
import { over } from '../standard/entry.ts';
import { call } from '../standard/standard-gates.ts';

/**
 * Flips the target where all controls are 1, by a ladder of Toffoli gates. It borrows two qubits
 * fewer than there are controls, in any state, and leaves them as they were.
 */
function flipBorrowing(controls: number[], target: number, borrowed: number[]): GateCall[] {
  if (controls.length <= 2) {
    return [call(controls.length === 1 ? 'cx' : 'ccx', [...controls, target])];
  }
  const carries = [controls[0], ...borrowed.slice(0, controls.length - 2), target];
  const rungs = controls
    .slice(1)
    .map((control, i) => call('ccx', [control, carries[i], carries[i + 1]]));
  const downAndUp = (ladder: GateCall[]): GateCall[] => ladder.slice(1).reverse().concat(ladder);
  return downAndUp(rungs).concat(downAndUp(rungs.slice(0, -1)));
}

/**
 * RZ under two or more controls, in a number of gates linear in theirs. Each half of the controls
 * flips the target twice; the quarter rotations in between cancel unless both halves do.
 */
export function multiControlledRz(controls: number[], target: number, angle: Angle): GateCall[] {
  const low = controls.slice(0, controls.length >> 1);
  const high = controls.slice(low.length);
  const round = [
    ...flipBorrowing(low, target, high),
    call('rz', [target], [over(angle, -4)]),
    ...flipBorrowing(high, target, low),
    call('rz', [target], [over(angle, 4)]),
  ];
  return round.concat(round);
}
