import { createHash } from 'node:crypto';
import { damaged, fail } from '../fault.ts';
import { realOf } from '../lowering/angles.ts';
import { Cursor } from '../records/cursor.ts';
import type { Axis, Factor, Term } from './terms.ts';

/** By the two low bits of a `SparseObservable.BitTerm`. The next two are 2 for +1 and 1 for -1. */
const AXES: readonly (Axis | undefined)[] = [undefined, 'z', 'x', 'y'];

/** A `SparsePauliOp` is a NumPy array of records, each a label in UTF-32 and a complex number. */
const RECORDS = /'descr': \[\('labels', '<U(\d{1,6})'\), \('coeffs', '<c16'\)\]/;

function weightOf(re: number, im: number): number {
  return im === 0 ? realOf(re) : fail('The coefficients of an evolution must be real.');
}

function pauliTerms(array: Cursor, numQubits: number): Term[] {
  const [major] = array.bytes(8).subarray(6);
  const lengthField = array.bytes(major === 1 ? 2 : 4);
  const header = array.text(lengthField.readUIntLE(0, lengthField.length));
  if (Number(RECORDS.exec(header)?.[1]) !== numQubits) damaged('an operator does not fit its gate');
  const terms: Term[] = [];
  while (array.remaining > 0) {
    const label = array.bytes(4 * numQubits);
    const factors: Factor[] = [];
    for (let qubit = 0; qubit < numQubits; qubit++) {
      const code = 'IZXY'.indexOf(String.fromCharCode(label[4 * (numQubits - 1 - qubit)]));
      if (code < 0) damaged('a Pauli label is wrong');
      if (code > 0) factors.push({ qubit, axis: AXES[code]! });
    }
    terms.push({ weight: weightOf(array.f64(true), array.f64(true)), factors });
  }
  return terms;
}

function sparseTerms(cursor: Cursor, version: number, numQubits: number): Term[] {
  const [, ...lengths] = [cursor.u32(), cursor.u64(), cursor.u64(), cursor.u64(), cursor.u64()];
  // Qiskit writes lengths in bytes, and its specification asks for counts. There is one more bound
  // than there are terms, which tells the two apart.
  const areCounts = lengths[0] === 2 * (lengths[3] - 1);
  const sizes = [8, version >= 18 ? 1 : 2, 4, 8];
  const counts = areCounts ? lengths : lengths.map((length, i) => length / sizes[i]);
  const weights = cursor.list(counts[0] / 2, () => weightOf(cursor.f64(), cursor.f64()));
  const codes = cursor.list(counts[1], () => (sizes[1] === 1 ? cursor.u8() : cursor.u16()));
  const qubits = cursor.list(counts[2], () => cursor.u32());
  const bounds = cursor.list(counts[3], () => cursor.u64());
  return weights.map((weight, index) => {
    const [start, end] = [bounds[index], bounds[index + 1]];
    if (!(start <= end && end <= codes.length)) damaged("an operator's terms are out of order");
    const factors = codes.slice(start, end).map((code, i): Factor => {
      const [qubit, axis] = [qubits[start + i], AXES[code & 3]];
      const isInOrder = qubit < numQubits && (i === 0 || qubit > qubits[start + i - 1]);
      if (!axis || code >= 12 || !isInOrder) damaged("an operator's term is wrong");
      return { qubit, axis, projects: ([undefined, 1, 0] as const)[code >> 2] };
    });
    return { weight, factors };
  });
}

export interface Evolution {
  /** Equal evolutions share it, whatever their times. */
  readonly key: string;
  /** What a product formula takes in turn: the operators of a list, or the terms of a single one. */
  readonly groups: () => Term[][];
  /** JSON text. */
  readonly synthesis: string;
}

/** A `PauliEvolutionGate` but for its time, which is also the instruction's argument. */
export function readOperators(payload: Cursor, version: number, numQubits: number): Evolution {
  const [count, isSingle, , timeLength] = [
    payload.u64(),
    payload.u8(),
    payload.key(),
    payload.u64(),
  ];
  const synthesisLength = payload.u64();
  const length = payload.remaining - timeLength - synthesisLength;
  if (length < 0) damaged('an evolution has no operators');
  const bytes = payload.bytes(length);
  payload.bytes(timeLength);
  const synthesis = payload.text(synthesisLength);
  const cursor = new Cursor(bytes);
  const readOne = (): Term[] =>
    version >= 17 && cursor.u8() !== 0
      ? sparseTerms(cursor, version, numQubits)
      : pauliTerms(cursor.part(cursor.u64()), numQubits);
  const digest = createHash('sha256').update(bytes).update(synthesis).digest('hex');
  return {
    key: `${numQubits} ${count} ${isSingle} ${digest}`,
    groups: () => {
      const operators = cursor.list(count, () => readOne().filter(({ weight }) => weight !== 0));
      return isSingle ? operators.flat().map((term) => [term]) : operators;
    },
    synthesis,
  };
}
