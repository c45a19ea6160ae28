import { call, type GateCall } from '@shotyard/circuit';
import { adjoint, entry, fromRows, multiply, type Matrix } from '@shotyard/linalg';
import { oneQubitCalls } from './one-qubit.ts';

const U = ['u'];

const argument = ([re, im]: readonly [number, number]): number => Math.atan2(im, re);
const polar = (length: number, phase: number): [number, number] => [
  length * Math.cos(phase),
  length * Math.sin(phase),
];

/** Two gates as u v and as `diagonal` u Z v. */
function split(first: Matrix, second: Matrix): { u: Matrix; v: Matrix; diagonal: Matrix } {
  const ratio = multiply(second, adjoint(first));
  const [top, right] = [entry(ratio, 0, 0), entry(ratio, 0, 1)];
  const [along, across] = [Math.hypot(...top), Math.hypot(...right)];
  // The diagonal is chosen to leave a reflection, u Z u^dagger, of the ratio.
  const half = Math.atan2(across, along) / 2;
  const phase = argument(top) - argument(right);
  const u = fromRows([
    [Math.cos(half), polar(-Math.sin(half), -phase)],
    [polar(Math.sin(half), phase), Math.cos(half)],
  ]);
  const reflection = fromRows([
    [along, polar(across, -phase)],
    [polar(across, phase), -along],
  ]);
  // Only the phases are kept: a defect in its unitarity would grow with every level.
  const rest = multiply(ratio, reflection);
  const diagonal = fromRows([
    [polar(1, argument(entry(rest, 0, 0))), 0],
    [0, polar(1, argument(entry(rest, 1, 1)))],
  ]);
  return { u, v: multiply(adjoint(u), first), diagonal };
}

function decompose(
  gates: readonly Matrix[],
  controls: readonly number[],
  into: (Matrix | number)[],
): (Matrix | undefined)[] {
  if (controls.length === 0) {
    into.push(gates[0]);
    return [undefined];
  }
  const half = gates.length / 2;
  const lower = controls.slice(0, -1);
  const parts = gates.slice(0, half).map((gate, j) => split(gate, gates[half + j]));
  const early = decompose(
    parts.map(({ v }) => v),
    lower,
    into,
  );
  into.push(controls[lower.length]);
  const late = decompose(
    parts.map(({ u }, j) => (early[j] ? multiply(u, early[j]) : u)),
    lower,
    into,
  );
  return late.concat(
    parts.map(({ diagonal }, j) => (late[j] ? multiply(diagonal, late[j]) : diagonal)),
  );
}

/**
 * `gates[j]` on the target where the k controls spell j, in 2^k - 1 CZ (Bergholm and others, 2005).
 * The calls fall short of it by a diagonal gate after them, `diagonals[j]`, where that is not 1.
 */
export function multiplexedUpToDiagonal(
  gates: readonly Matrix[],
  controls: readonly number[],
  target: number,
): { calls: GateCall[]; diagonals: (Matrix | undefined)[] } {
  const steps: (Matrix | number)[] = [];
  const diagonals = decompose(gates, controls, steps);
  const calls = steps.flatMap((step) =>
    typeof step === 'number' ? [call('cz', [step, target])] : oneQubitCalls(step, target, U),
  );
  return { calls, diagonals };
}
