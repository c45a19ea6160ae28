import { call, customGate, inverted, type GateCall } from '@shotyard/circuit';
import { upTo } from '@shotyard/linalg';
import { fail } from '../fault.ts';
import type { Site } from '../lowering/instructions.ts';
import { emit } from '../lowering/scope.ts';
import type { Instruction } from '../records/records.ts';
import { realsOf } from './arrays.ts';

/**
 * Takes a tableau to the identity by gates, and lists them. Rows q and n + q are the images of X and
 * Z on qubit q; a row has n X bits, n Z bits and a sign.
 */
class Reduction {
  readonly calls: GateCall[] = [];
  readonly #rows: readonly Uint8Array[];
  readonly #n: number;

  constructor(rows: readonly Uint8Array[]) {
    this.#rows = rows;
    this.#n = rows.length / 2;
  }

  #h(q: number): void {
    const n = this.#n;
    for (const row of this.#rows) {
      const x = row[q];
      row[2 * n] ^= x & row[n + q];
      row[q] = row[n + q];
      row[n + q] = x;
    }
    this.calls.push(call('h', [q]));
  }

  #s(q: number): void {
    const n = this.#n;
    for (const row of this.#rows) {
      row[2 * n] ^= row[q] & row[n + q];
      row[n + q] ^= row[q];
    }
    this.calls.push(call('s', [q]));
  }

  #cx(control: number, target: number): void {
    const n = this.#n;
    for (const row of this.#rows) {
      row[2 * n] ^= row[control] & row[n + target] & (row[target] ^ row[n + control] ^ 1);
      row[target] ^= row[control];
      row[n + control] ^= row[n + target];
    }
    this.calls.push(call('cx', [control, target]));
  }

  /** Makes the row X on qubit q, as far as the qubits from q on go. */
  #gather(row: Uint8Array, q: number): void {
    const n = this.#n;
    for (let other = q; other < n; other++) {
      if (row[n + other] && row[other]) this.#s(other);
      else if (row[n + other]) this.#h(other);
    }
    for (let other = q + 1; other < n; other++) {
      if (row[other] && !row[q]) this.#cx(other, q);
      if (row[other]) this.#cx(q, other);
    }
  }

  /** False if the tableau is not that of a Clifford. */
  run(): boolean {
    const [n, rows] = [this.#n, this.#rows];
    for (let q = 0; q < n; q++) {
      const [ofX, ofZ] = [rows[q], rows[n + q]];
      this.#gather(ofZ, q);
      // As Z on q, that row is left alone by all that the other row needs.
      this.#h(q);
      this.#gather(ofX, q);
    }
    for (let q = 0; q < n; q++) {
      if (rows[q][2 * n]) this.calls.push(call('z', [q]));
      if (rows[n + q][2 * n]) this.calls.push(call('x', [q]));
    }
    return rows.every((row, i) => row.every((bit, j) => j === 2 * n || bit === Number(i === j)));
  }
}

export function lowerClifford({ params }: Instruction, { scope, qubits }: Site): void {
  const { work } = scope.build;
  const n = qubits.length;
  const width = 2 * n + 1;
  const entries = realsOf(params[0], [2 * n, width], work);
  work.spend(n * n * (10 + (n >> 1)));
  const reduction = new Reduction(
    upTo(2 * n).map((row) => Uint8Array.from(entries.subarray(row * width, (row + 1) * width))),
  );
  if (!reduction.run()) fail('The tableau is not that of a Clifford unitary.');
  const body = reduction.calls.map((step) => call(inverted(step.gate), step.qubits)).reverse();
  emit(scope, call(customGate('clifford', n, 0, body), qubits));
}
