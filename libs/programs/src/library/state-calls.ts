import { call, type GateCall } from '@shotyard/circuit';
import { prepareState } from '@shotyard/compiler';
import { InputError, complexSchema, quoted, type Path } from '@shotyard/contracts';
import { complexParts, type Complex } from '@shotyard/linalg';
import { bitsOf, hasBit } from '@shotyard/quantum';
import { z } from 'zod';
import { affineSpan } from './affine-span.ts';
import type { Spend } from './library-circuit.ts';

/** The synthesis runs in the gateway too, and takes time in step with 2 to this power. */
const MOST_QUBITS = 14;
const NORM_TOLERANCE = 1e-6;
/** Bounds on what `prepareState` gives, by its dense method and by its sparse one. */
const CALLS_PER_AMPLITUDE = 8;
const CALLS_PER_SPARSE_TERM = 2000;
const MOST_SPARSE_TERMS = 1024;

export const stateKey = z.union(
  [z.string(), z.array(complexSchema), z.record(z.string(), complexSchema)],
  { error: 'Expected a bitstring, a list of amplitudes, or bitstrings with their amplitudes.' },
);

export const normalizeKey = z
  .boolean()
  .default(false)
  .describe('Scales the amplitudes to length 1. Otherwise they must have it, to 1e-6.');

type State = z.output<typeof stateKey>;

interface Request {
  readonly width: number;
  readonly normalize: boolean;
}

/** Interleaved, real part first. */
function unitVector(amplitudes: readonly Complex[], normalize: boolean, path: Path): Float64Array {
  const parts = Float64Array.from(amplitudes.flatMap((amplitude) => complexParts(amplitude)));
  const largest = parts.reduce((most, part) => Math.max(most, Math.abs(part)), 0);
  if (largest === 0) throw InputError.at(path, 'A state needs an amplitude that is not 0.');
  // The squares of the given numbers could overflow or vanish.
  const scaled = parts.map((part) => part / largest);
  const length = Math.sqrt(scaled.reduce((sum, part) => sum + part * part, 0));
  if (normalize || Math.abs(length * largest - 1) <= NORM_TOLERANCE) {
    return scaled.map((part) => part / length);
  }
  const message = `The amplitudes have length ${length * largest}, not 1. Correct them, or set "normalize".`;
  throw InputError.at(path, message);
}

function vectorCalls(
  vector: Complex[],
  { width, normalize }: Request,
  path: Path,
  spend: Spend,
): GateCall[] {
  if (width > MOST_QUBITS) {
    const message = `A list of amplitudes is for at most ${MOST_QUBITS} qubits. Give bitstrings with their amplitudes.`;
    throw InputError.at(path, message);
  }
  if (vector.length !== 2 ** width) {
    const message = `A width of ${width} takes ${2 ** width} amplitudes, but there are ${vector.length}.`;
    throw InputError.at(path, message);
  }
  return prepareState(unitVector(vector, normalize, path), spend);
}

function readBitstring(text: string, width: number, path: Path): bigint {
  if (text.length === width && !/[^01]/.test(text)) return BigInt(`0b${text}`);
  const message = `Expected a 0 or 1 for each of ${width} qubits, but got ${quoted(text)}. In YAML, put a bitstring in quotes.`;
  throw InputError.at(path, message);
}

const flips = (bits: bigint): GateCall[] => bitsOf(bits).map((qubit) => call('x', [qubit]));

/** Prepares the few qubits that tell the strings apart. Each other one is a parity of those. */
function mapCalls(
  map: Record<string, Complex>,
  request: Request,
  path: Path,
  spend: Spend,
): GateCall[] {
  const terms = Object.keys(map)
    .sort()
    .map((key) => ({ bits: readBitstring(key, request.width, [...path, key]), value: map[key] }))
    .filter(({ value }) => complexParts(value).some((part) => part !== 0));
  const values = terms.map(({ value }) => value);
  const parts = unitVector(values, request.normalize, path);
  const strings = terms.map(({ bits }) => bits);
  const span = affineSpan(strings, MOST_QUBITS);
  if (!span) {
    const message = `At most ${MOST_QUBITS} qubits may vary independently among the bitstrings; the others must be fixed, or parities of those.`;
    throw InputError.at(path, message);
  }
  const { offset, directions } = span;
  if (directions.length === 0) return flips(offset);

  const pivots = directions.map(({ pivot }) => pivot);
  const vector = new Float64Array(2 * 2 ** pivots.length);
  strings.forEach((bits, term) => {
    const index = pivots.reduce((sum, pivot, i) => sum + (hasBit(bits, pivot) ? 2 ** i : 0), 0);
    vector.set(parts.subarray(2 * term, 2 * term + 2), 2 * index);
  });
  const onPivots = prepareState(vector, spend).map((step): GateCall => {
    return { ...step, qubits: step.qubits.map((qubit) => pivots[qubit]) };
  });
  const copies = directions.flatMap(({ pivot, bits }) =>
    bitsOf(bits).flatMap((qubit) => (qubit === pivot ? [] : [call('cx', [pivot, qubit])])),
  );
  return onPivots.concat(copies, flips(offset));
}

/** Takes |0...0> to the state at `path`, up to its global phase. */
export function stateCalls(state: State, request: Request, path: Path, spend: Spend): GateCall[] {
  if (typeof state === 'string') return flips(readBitstring(state, request.width, path));
  if (Array.isArray(state)) return vectorCalls(state, request, path, spend);
  return mapCalls(state, request, path, spend);
}

/** At least the length of `stateCalls`. */
export function countStateCalls(state: State, width: number): number {
  if (typeof state === 'string') return width;
  const terms = Object.keys(state).length;
  const varying = Math.min(width, terms, MOST_QUBITS);
  const sparse = CALLS_PER_SPARSE_TERM * Math.min(terms, MOST_SPARSE_TERMS);
  return CALLS_PER_AMPLITUDE * 2 ** varying + sparse + (varying + 1) * width;
}
