import { qubitsActedOn } from '@shotyard/circuit';
import { PauliSum, wordsOf, type PackedTerms, type Steps } from '@shotyard/engines';
import { allowance, cutWithin } from './error-budget.ts';
import type { ObpInput } from './schema.ts';
import type { Slice } from './slicing.ts';

/** A coefficient this far below an observable's largest is what is left when two terms cancel. */
const ROUNDING = 1e-15;
const BYTES_PER_SLICE = 80;

/** One observable on its way back through the circuit. It is plain data, and is saved between stages. */
export interface Track {
  /** The observable's position in the input. */
  readonly index: number;
  readonly terms: PackedTerms;
  /** 1 for each qubit in its light cone so far. */
  readonly reached: Uint8Array;
  readonly minCoefficient: number;
  /** Its errors so far, in the chosen norm and in the 1-norm. */
  readonly spent: number;
  readonly oneNorm: number;
  /** One for each slice that it has absorbed. */
  readonly history: readonly {
    readonly terms: number;
    readonly truncated: number;
    readonly error: number;
  }[];
}

/** About what it takes to save the track. */
export function savedBytes({ terms, reached, history }: Track): number {
  const packed = terms.bits.byteLength + terms.coefficients.byteLength + reached.byteLength;
  return packed + BYTES_PER_SLICE * (history.length + 1);
}

export interface CompiledSlice {
  readonly operations: Slice;
  /** In the order in which they act. Between two of them, the clock can be read. */
  readonly parts: readonly Steps[];
}

export function startTrack(
  terms: PackedTerms,
  index: number,
  truncation: ObpInput['truncation'],
): Track {
  const { numQubits, bits, coefficients } = terms;
  const words = wordsOf(numQubits);
  const used = new Int32Array(words);
  bits.forEach((word, at) => (used[at % words] |= word));
  const reached = new Uint8Array(numQubits).map(
    (_, qubit) => (used[qubit >> 5] >> (qubit & 31)) & 1,
  );
  const largest = coefficients.reduce(
    (most, coefficient) => Math.max(most, Math.abs(coefficient)),
    0,
  );
  const minCoefficient = truncation.minCoefficient ?? ROUNDING * largest;
  return { index, terms, reached, minCoefficient, spent: 0, oneNorm: 0, history: [] };
}

/** The light cone behind a slice, or nothing if the slice lies outside it. */
function widened(before: Uint8Array, operations: Slice): Uint8Array | undefined {
  let reached: Uint8Array | undefined;
  for (let i = operations.length - 1; i >= 0; i--) {
    const qubits = qubitsActedOn(operations[i]);
    if (!qubits.some((qubit) => (reached ?? before)[qubit])) continue;
    reached ??= new Uint8Array(before);
    for (const qubit of qubits) reached[qubit] = 1;
  }
  return reached;
}

export interface Means {
  readonly truncation: ObpInput['truncation'];
  /** Past this many terms it throws `TooManyTerms`. */
  readonly capacity: number;
  readonly threads: number;
  readonly isLate: () => boolean;
}

/** The track after one more slice, or nothing if the time runs out first. */
export function absorb(
  track: Track,
  slice: CompiledSlice,
  { truncation, capacity, threads, isLate }: Means,
): Track | undefined {
  const reached = widened(track.reached, slice.operations);
  if (!reached) {
    // As in qiskit-addon-obp, such a slice saves its budget for a later one.
    return {
      ...track,
      history: [
        ...track.history,
        { terms: track.terms.coefficients.length, truncated: 0, error: 0 },
      ],
    };
  }
  const sum = new PauliSum(track.terms, capacity);
  try {
    let dropped = { oneNorm: 0, squares: 0 };
    for (const steps of slice.parts) {
      const { oneNorm, squares } = sum.propagate(
        steps,
        { minCoefficient: track.minCoefficient },
        threads,
      );
      dropped = { oneNorm: dropped.oneNorm + oneNorm, squares: dropped.squares + squares };
      if (isLate()) return undefined;
    }
    const untruncated = sum.size;
    const budget = allowance(truncation, track.history.length, track.spent);
    if (budget > 0) {
      const cut = cutWithin(sum.magnitudes(), budget, truncation.pNorm, dropped);
      sum.dropBelow(cut.threshold);
      dropped = cut;
    }
    const error = truncation.pNorm === 1 ? dropped.oneNorm : Math.sqrt(dropped.squares);
    return {
      ...track,
      terms: sum.terms(),
      reached,
      spent: track.spent + error,
      oneNorm: track.oneNorm + dropped.oneNorm,
      history: [...track.history, { terms: sum.size, truncated: untruncated - sum.size, error }],
    };
  } finally {
    sum.free();
  }
}
