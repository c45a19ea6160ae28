import { call, customGate, type GateCall } from '@shotyard/circuit';
import { upTo } from '@shotyard/linalg';
import { fail } from '../fault.ts';
import { realsOf } from './arrays.ts';
import { fixed, type Applied, type GateRequest } from './gate-request.ts';

/** Qubit `pattern[k]` goes to place k. */
export function permutation({ instruction: { numQubits, params }, work }: GateRequest): Applied {
  const pattern = realsOf(params[0], [numQubits], work);
  work.spend(4 * numQubits);
  const [heldAt, placeOf] = [upTo(numQubits), upTo(numQubits)];
  const body: GateCall[] = [];
  pattern.forEach((qubit, place) => {
    const from = placeOf[qubit];
    if (!(from >= place)) fail('A permutation must name each of its qubits once.');
    if (from > place) body.push(call('swap', [place, from]));
    heldAt[from] = heldAt[place];
    placeOf[heldAt[from]] = from;
    placeOf[qubit] = -1;
  });
  return fixed(customGate('permutation', numQubits, 0, body));
}

/** |x> to |A x>, modulo 2. The steps that reduce A to the identity make it, in reverse. */
export function linearFunction({ instruction: { numQubits, params }, work }: GateRequest): Applied {
  const entries = realsOf(params[0], [numQubits, numQubits], work);
  work.spend(numQubits ** 2 * (1 + (numQubits >> 4)));
  const rows = upTo(numQubits).map((row) =>
    Uint8Array.from(entries.subarray(row * numQubits, (row + 1) * numQubits)),
  );
  const steps: GateCall[] = [];
  const add = (from: number, to: number): void => {
    for (let column = 0; column < numQubits; column++) rows[to][column] ^= rows[from][column];
    steps.push(call('cx', [from, to]));
  };
  for (let column = 0; column < numQubits; column++) {
    const pivot = rows.findIndex((row, index) => index >= column && row[column] === 1);
    if (pivot < 0) fail('The matrix of a linear function must be invertible.');
    if (pivot > column) add(pivot, column);
    rows.forEach((row, index) => {
      if (index !== column && row[column] === 1) add(column, index);
    });
  }
  return fixed(customGate('linear_function', numQubits, 0, steps.reverse()));
}
