import {
  stretchesOf,
  unrollCall,
  type Circuit,
  type Gate,
  type GateCall,
  type Noise,
  type Operation,
} from '@shotyard/circuit';
import { InputError, type Path } from '@shotyard/contracts';
import { LETTER_OF_BITS } from '@shotyard/engines';
import type { PauliString } from '@shotyard/quantum';
import { originOf } from '../noise/gate-rule.ts';
import { lindbladTermsOf } from '../noise/lindblad-channel.ts';

const MOST_TERMS = 1_000_000;

/** A Pauli that acts at one place, independently of all others. */
export interface ErrorTerm extends PauliString {
  readonly rate: number;
  readonly layer: number;
  readonly moment: number;
  /** The position of its channel among the circuit's operations. */
  readonly place: number;
}

/** Some gates, and then errors with no gate between them, which therefore commute. */
interface Moment {
  readonly gates: readonly GateCall[];
  /** Its terms are those from `start` up to, but not including, `end`. */
  readonly start: number;
  readonly end: number;
}

/** A circuit as unitary gates and Pauli-Lindblad terms. The last moment has no terms. */
export interface ErrorModel {
  readonly numQubits: number;
  readonly terms: readonly ErrorTerm[];
  readonly moments: readonly Moment[];
}

const NOT_UNITARY: Partial<Record<Operation['kind'], string>> = {
  measure: 'a measurement',
  reset: 'a reset',
};

/** `who` starts a sentence. */
export function checkUnitary({ operations }: Circuit, who: string, path: Path): void {
  const other = operations.find(
    ({ kind }) => !['gate', 'noise', 'barrier', 'delay'].includes(kind),
  );
  if (!other) return;
  const found = NOT_UNITARY[other.kind] ?? 'classical control';
  throw InputError.at(path, `${who} needs a circuit of gates alone, but this one has ${found}.`);
}

function isNarrow({ numQubits, definition }: Gate): boolean {
  return numQubits <= 2 || !definition;
}

function termsOf({ channel, qubits: all }: Noise): (PauliString & { rate: number })[] {
  const terms = lindbladTermsOf(channel);
  if (!terms) {
    const cause = channel.paulis
      ? 'This mixture of Paulis would need a negative or an infinite rate'
      : 'This channel is not a mixture of Paulis';
    const message = `Light cones and error cancellation need noise of Pauli-Lindblad form. ${cause}.`;
    throw InputError.at(originOf(channel) ?? ['noise'], message);
  }
  const ascending = [...all.keys()].sort((a, b) => all[a] - all[b]);
  return terms.map(({ x, z, rate }) => {
    const bits = ascending.filter((bit) => ((x | z) >> bit) & 1);
    const letters = bits.map((bit) => LETTER_OF_BITS[((x >> bit) & 1) + 2 * ((z >> bit) & 1)]);
    return { letters: letters.join(''), qubits: bits.map((bit) => all[bit]), rate };
  });
}

/** For a circuit that has passed `checkUnitary`. Channels in `unmodelled` are passed over. */
export function readErrorModel(
  circuit: Circuit,
  path: Path,
  unmodelled: ReadonlySet<Operation> = new Set(),
): ErrorModel {
  const terms: ErrorTerm[] = [];
  const moments: Moment[] = [];
  let [gates, start, place] = [[] as GateCall[], 0, 0];
  const closeMoment = (): void => {
    moments.push({ gates, start, end: terms.length });
    [gates, start] = [[], terms.length];
  };
  for (const { layer = 0, body, ending } of stretchesOf(circuit)) {
    for (const operation of body.concat(ending)) {
      if (operation.kind === 'gate') {
        if (terms.length > start) closeMoment();
        for (const call of unrollCall(operation, isNarrow)) {
          if (call.qubits.length > 0) gates.push(call);
        }
      } else if (operation.kind === 'noise' && !unmodelled.has(operation)) {
        const moment = moments.length;
        for (const term of termsOf(operation)) terms.push({ ...term, layer, moment, place });
      }
      if (terms.length > MOST_TERMS) {
        throw InputError.at(path, `The noise gives this circuit over ${MOST_TERMS} error terms.`);
      }
      place++;
    }
  }
  if (terms.length > start) closeMoment();
  closeMoment();
  return { numQubits: circuit.numQubits, terms, moments };
}
