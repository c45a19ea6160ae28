import type { GateCall } from '@shotyard/circuit';
import { adjoint, multiply, upTo } from '@shotyard/linalg';
import {
  amplitudeAfter,
  gathering,
  NEGLIGIBLE_AMPLITUDE,
  type AmplitudePair,
} from './amplitude-pair.ts';
import { multiplexedUpToDiagonal } from './multiplexed-gate.ts';

/** One pair to stand for two, if the gate that gathers the longer also gathers the other. */
function shared(first: AmplitudePair, second: AmplitudePair): AmplitudePair | undefined {
  const isFirstLonger = Math.hypot(...first) >= Math.hypot(...second);
  const [longer, shorter] = isFirstLonger ? [first, second] : [second, first];
  const left = Math.hypot(...amplitudeAfter(gathering(longer), 1, shorter));
  return left < NEGLIGIBLE_AMPLITUDE ? longer : undefined;
}

/** The qubits that the direction of a pair depends on, and a pair for each of their values. */
function neededControls(all: AmplitudePair[]): { controls: number[]; pairs: AmplitudePair[] } {
  const controls = upTo(Math.log2(all.length));
  let pairs = all;
  for (let place = controls.length - 1; place >= 0; place--) {
    const merged: AmplitudePair[] = [];
    for (let j = 0; j < pairs.length; j++) {
      if (j & (1 << place)) continue;
      const pair = shared(pairs[j], pairs[j | (1 << place)]);
      if (!pair) break;
      merged.push(pair);
    }
    if (2 * merged.length < pairs.length) continue;
    pairs = merged;
    controls.splice(place, 1);
  }
  return { controls, pairs };
}

/** Calls that take a state to |0...0>, a qubit at a time from the top, in at most 2^n - n - 1 CZ. */
export function clearDenseState(amplitudes: Float64Array): GateCall[] {
  const stages: GateCall[][] = [];
  const state = amplitudes.slice();
  for (let half = state.length / 4; half >= 1; half /= 2) {
    const all = upTo(half).map((j): AmplitudePair => {
      return [state[2 * j], state[2 * j + 1], state[2 * (half + j)], state[2 * (half + j) + 1]];
    });
    const { controls, pairs } = neededControls(all);
    const gates = pairs.map(gathering);
    const { calls, diagonals } = multiplexedUpToDiagonal(gates, controls, Math.log2(half));
    const applied = diagonals.map((diagonal, j) =>
      diagonal ? multiply(adjoint(diagonal), gates[j]) : gates[j],
    );
    all.forEach((pair, j) => {
      const value = controls.reduce(
        (bits, qubit, place) => bits | (((j >> qubit) & 1) << place),
        0,
      );
      state.set(amplitudeAfter(applied[value], 0, pair), 2 * j);
    });
    stages.push(calls);
  }
  return stages.flat();
}
