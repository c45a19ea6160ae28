import type { GateCall } from '@shotyard/circuit';
import { NEGLIGIBLE_AMPLITUDE } from './amplitude-pair.ts';
import { countEntanglers, undoing } from './call-lists.ts';
import { clearDenseState } from './dense-state.ts';
import { clearSparseState, type Term } from './sparse-state.ts';

const NORM_TOLERANCE = 1e-8;
/** The sparse method's time grows as the square of this. */
const MOST_SPARSE_TERMS = 1024;
/** Above this width the dense method is too slow to be tried beside the sparse one. */
const WIDEST_COMPARED = 12;
/** In steps of about 60 ns: for each qubit of each amplitude, and for each pair of terms. */
const DENSE_STEPS = 64;
const SPARSE_STEPS = 16;

/**
 * Calls on qubits 0 to n - 1 that take |0...0> to a state, up to its phase. The amplitudes are
 * interleaved, real part first, with qubit 0 the least significant bit of their indices.
 * `spend` is told the steps that each method will take, before it starts.
 */
export function prepareState(
  amplitudes: Float64Array,
  spend?: (steps: number) => void,
): GateCall[] {
  const numQubits = Math.log2(amplitudes.length / 2);
  if (!Number.isInteger(numQubits) || numQubits < 1) {
    throw new RangeError(`A state has 2, 4, 8, ... amplitudes, not ${amplitudes.length / 2}.`);
  }
  const norm = Math.sqrt(amplitudes.reduce((sum, value) => sum + value * value, 0));
  if (!(Math.abs(norm - 1) <= NORM_TOLERANCE)) {
    throw new RangeError(`A state has length 1, not ${norm}.`);
  }
  const terms: Term[] = [];
  const most = Math.min(MOST_SPARSE_TERMS, 2 ** numQubits / 4);
  for (let index = 0; index < 2 ** numQubits && terms.length <= most; index++) {
    const amplitude = [amplitudes[2 * index], amplitudes[2 * index + 1]] as const;
    if (Math.hypot(...amplitude) >= NEGLIGIBLE_AMPLITUDE) terms.push({ index, amplitude });
  }
  const clearDensely = (): GateCall[] => {
    spend?.(DENSE_STEPS * numQubits * 2 ** numQubits);
    return clearDenseState(amplitudes);
  };
  if (terms.length > most) return undoing(clearDensely());
  spend?.(SPARSE_STEPS * terms.length ** 2);
  const sparse = clearSparseState(terms, numQubits);
  if (numQubits > WIDEST_COMPARED) return undoing(sparse);
  const dense = clearDensely();
  return undoing(countEntanglers(sparse) < countEntanglers(dense) ? sparse : dense);
}
