import { call, type GateCall } from '@shotyard/circuit';

const NEGLIGIBLE = 1e-13;

/** The qubits whose bits are set. */
export function qubitsIn(mask: number): number[] {
  const qubits = [];
  for (let rest = mask; rest !== 0; rest &= rest - 1) qubits.push(31 - Math.clz32(rest & -rest));
  return qubits;
}

function flipsFrom(controls: number, target: number): GateCall[] {
  return qubitsIn(controls).map((control) => call('cx', [control, target]));
}

/** Entry s is the weight of the parity of the bits in s. */
function walshWeights(values: readonly number[]): number[] {
  const weights = values.slice();
  for (let bit = 1; bit < weights.length; bit *= 2) {
    for (let low = 0; low < weights.length; low++) {
      if (low & bit) continue;
      const [even, odd] = [weights[low], weights[low + bit]];
      weights[low] = (even + odd) / 2;
      weights[low + bit] = (even - odd) / 2;
    }
  }
  return weights;
}

/**
 * RZ(angles[j]) on qubit n where the qubits below it spell j, all but its end: a CX is still `owed`
 * from each qubit in that mask. In Gray-code order each parity is one CX away from the last.
 */
export function openMultiplexedRz(angles: readonly number[]): { calls: GateCall[]; owed: number } {
  const target = Math.log2(angles.length);
  const weights = walshWeights(angles);
  const calls: GateCall[] = [];
  let owed = 0;
  for (let step = 0; step < weights.length; step++) {
    const parity = step ^ (step >> 1);
    if (Math.abs(weights[parity]) < NEGLIGIBLE) continue;
    calls.push(...flipsFrom(owed ^ parity, target), call('rz', [target], [weights[parity]]));
    owed = parity;
  }
  return { calls, owed };
}

export function multiplexedRz(angles: readonly number[]): GateCall[] {
  const { calls, owed } = openMultiplexedRz(angles);
  return calls.concat(flipsFrom(owed, Math.log2(angles.length)));
}

/** The diagonal gate with these phases, in `cx`, `rz` and a last `gphase`. */
export function diagonalCalls(phases: readonly number[]): GateCall[] {
  if (phases.length === 1) return [call('gphase', [], phases)];
  const half = phases.length / 2;
  const low = phases.slice(0, half);
  const angles = low.map((phase, j) => {
    const difference = phases[half + j] - phase;
    // The branch is cut beside pi, so that rounding does not part equal angles there.
    return difference - 2 * Math.PI * Math.round(difference / (2 * Math.PI) - 1e-9);
  });
  return multiplexedRz(angles).concat(diagonalCalls(low.map((phase, j) => phase + angles[j] / 2)));
}
