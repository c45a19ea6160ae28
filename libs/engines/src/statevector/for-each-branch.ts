import type { Sharing } from '../dynamic/shares.ts';
import { walkBranches } from '../dynamic/walk-branches.ts';
import type { Amplitudes } from './kernels/kernels.ts';
import { spareStates, withMemoryFor } from './memory.ts';
import { DeferredState } from './noise/deferred-state.ts';
import { State, type RowContext } from './state.ts';

/** Runs the circuit for one row. One without measurements, resets or noise has a single branch. */
export function forEachBranch<Share>(
  row: RowContext,
  sharing: Sharing<Share>,
  finish: (state: State, bits: Uint8Array, share: Share) => void,
): void {
  const { steps, numBits, capacity, kernels, timeline } = row.simulation;
  const walk = { steps, numBits, sharing, spareStates: spareStates(capacity, kernels.precision) };
  const unused: Amplitudes[] = [];
  const freeUnused = (): void => unused.splice(0).forEach((amplitudes) => amplitudes.free());
  const start = (): State => {
    freeUnused();
    return new State({ ...row, unused });
  };
  try {
    withMemoryFor(capacity, kernels.precision, () => {
      if (!timeline) return walkBranches({ ...walk, start, finish });
      walkBranches({
        ...walk,
        start: () => new DeferredState(row.simulation, timeline, start()),
        finish: (state, bits, share) => finish(state.upToDate(), bits, share),
      });
    });
  } finally {
    freeUnused();
  }
}
