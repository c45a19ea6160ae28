import { call, parameter, type Circuit, type Operation } from '@shotyard/circuit';
import { SPELLINGS } from '../../execution/basis-circuit.ts';
import type { ErrorModel } from '../../lightcone/error-model.ts';

type Spelling = (typeof SPELLINGS)[number];

/** RY(theta) RZ(lambda) in full: Y or nothing, after Z or nothing. */
export const PAULI_SPELLINGS: readonly Spelling[] = [
  SPELLINGS[0],
  SPELLINGS[1],
  (qubit, theta, lambda) => [...SPELLINGS[2](qubit, theta, lambda), call('rz', [qubit], [Math.PI])],
];

/** The places where Paulis may be inserted: one for each qubit and moment that some of the terms have. */
export class Insertions {
  /** The circuit's own parameters, and then two for each place. */
  readonly numValues: number;
  readonly #source: Circuit;
  readonly #model: ErrorModel;
  /** By moment and qubit, the position of the first of two parameters. */
  readonly #firstValues = new Map<number, Map<number, number>>();

  constructor(source: Circuit, model: ErrorModel, terms: Iterable<number>) {
    this.#source = source;
    this.#model = model;
    let next = source.parameters.length;
    for (const term of terms) {
      const { moment, qubits } = model.terms[term];
      const byQubit = this.#firstValues.get(moment) ?? new Map<number, number>();
      this.#firstValues.set(moment, byQubit);
      for (const qubit of qubits) {
        if (byQubit.has(qubit)) continue;
        byQubit.set(qubit, next);
        next += 2;
      }
    }
    this.numValues = next;
  }

  /** The noise is already written into the source, so the gates added here get none. */
  circuit(spell: Spelling): Circuit {
    const { operations, parameters } = this.#source;
    const { terms, moments } = this.#model;
    const after = new Map<number, Operation[]>();
    for (const [moment, byQubit] of this.#firstValues) {
      let place = terms[moments[moment].end - 1].place;
      while (operations[place + 1]?.kind === 'noise') place++;
      const gates = [...byQubit].map(([qubit, at]) =>
        spell(qubit, parameter(at), parameter(at + 1)).map((gate): Operation => ({
          ...gate,
          added: true,
        })),
      );
      after.set(place, gates.flat());
    }
    return {
      ...this.#source,
      parameters: Array.from({ length: this.numValues }, (_, i) => parameters[i] ?? `_pauli${i}`),
      operations: operations.flatMap((operation, place) => [
        operation,
        ...(after.get(place) ?? []),
      ]),
    };
  }

  /** The values that insert the Paulis of these terms. */
  values(own: Float64Array, terms: readonly number[]): Float64Array {
    const values = new Float64Array(this.numValues);
    values.set(own);
    for (const term of terms) {
      const { moment, letters, qubits } = this.#model.terms[term];
      qubits.forEach((qubit, i) => {
        const at = this.#firstValues.get(moment)!.get(qubit)!;
        if (letters[i] !== 'Z') values[at] = Math.PI - values[at];
        if (letters[i] !== 'Y') values[at + 1] = Math.PI - values[at + 1];
      });
    }
    return values;
  }
}
