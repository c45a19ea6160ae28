import { InputError, type Measurement, type Path } from '@shotyard/contracts';
import type { Observable, PauliString, PauliTerm } from '@shotyard/quantum';
import { byQubit, isPovm, spanOf } from './duals.ts';

const TOLERANCE = 1e-12;
/** Terms on the same qubits that are compared with one another, at most. */
const MOST_COMPARED = 2000;

/** Such as `X0 Z5`. */
export function spell({ letters, qubits }: PauliString): string {
  const shown = qubits.slice(0, 12).map((qubit, i) => `${letters[i]}${qubit}`);
  return shown.join(' ') + (qubits.length > shown.length ? ' ...' : '');
}

/** What a measurement can say nothing of: all that lies outside the span of its effects. */
export class Visibility {
  readonly #spanAt: ((qubit: number) => number[][]) | undefined;

  constructor(measurement: Measurement) {
    this.#spanAt = isPovm(measurement) ? byQubit(measurement, spanOf) : undefined;
  }

  /** Why the state of some qubits cannot be reconstructed, if there is a reason. */
  whyIncomplete(qubits: readonly number[]): string | undefined {
    for (const qubit of qubits) {
      const letter = [...'XYZ'].find((one) => this.#overlap(qubit, one, one) < 1 - TOLERANCE);
      if (letter)
        return `The measurement cannot see ${letter} on qubit ${qubit}, and this needs the whole state of the subsystem.`;
    }
    return undefined;
  }

  /** A sum may be seen though its terms are not, as X + Z is in a tilted basis. */
  check({ terms }: Observable, path: Path): void {
    const bySupport = new Map<string, PauliTerm[]>();
    for (const term of terms) {
      if (this.#seenShare(term, term) >= 1 - TOLERANCE) continue;
      const key = term.qubits.join();
      if (!bySupport.has(key)) bySupport.set(key, []);
      bySupport.get(key)!.push(term);
    }
    for (const doubtful of bySupport.values()) {
      if (doubtful.length <= MOST_COMPARED && this.#seesSum(doubtful)) continue;
      const message = `The measurement cannot see the term ${spell(doubtful[0])}: it is no sum of the POVM's effects.`;
      throw InputError.at(path, message);
    }
  }

  #seesSum(terms: readonly PauliTerm[]): boolean {
    let [whole, seen] = [0, 0];
    for (const left of terms) {
      whole += left.coefficient ** 2;
      for (const right of terms)
        seen += left.coefficient * right.coefficient * this.#seenShare(left, right);
    }
    return seen >= whole * (1 - TOLERANCE);
  }

  #seenShare(left: PauliString, right: PauliString): number {
    return left.qubits.reduce(
      (share, qubit, i) => share * this.#overlap(qubit, left.letters[i], right.letters[i]),
      1,
    );
  }

  #overlap(qubit: number, left: string, right: string): number {
    if (!this.#spanAt) return Number(left === right);
    return this.#spanAt(qubit)['IXYZ'.indexOf(left)]['IXYZ'.indexOf(right)];
  }
}
