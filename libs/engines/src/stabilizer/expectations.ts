import { splitFinalMeasurements, type Circuit } from '@shotyard/circuit';
import type { Observable, PauliTerm } from '@shotyard/quantum';
import type { ExpectationRow, Expectations, Request } from '../backend.ts';
import { lightCone } from '../light-cone.ts';
import { supportOf } from '../readout.ts';
import { isLinear, meanSigns } from './carry-back.ts';
import { unfit } from './clifford/refusals.ts';
import { X, Y, Z } from './clifford/turn.ts';
import { compileFrames, forEachValues, type FrameProgram } from './compile/compile.ts';
import type { Kernels } from './kernels/kernels.ts';
import { firstWordWithX, multiplyRows } from './kernels/typescript-tableau.ts';
import { Tableau } from './tableau.ts';

export const NOT_LINEAR =
  'it gives exact values only where classical control is Pauli gates, without noise, on parities ' +
  'of bits whose two readout errors are equal. Ask for a precision above 0 to use shots';

/** How many terms are carried back together. */
export const TERMS_AT_ONCE = 1024;

const LETTERS: Record<string, number> = { X, Y, Z };

/** The part of a circuit that the state of some qubits depends on. */
export function coneOf(circuit: Circuit, qubits: readonly number[]): Circuit {
  const { body } = splitFinalMeasurements(circuit);
  return { ...body, operations: lightCone(body, { qubits, bits: [] }) };
}

/** Noise keeps its order, so that rounding does not depend on which other qubits are observed. */
export function linearProgram(cone: Circuit, values: ArrayLike<number>): FrameProgram | undefined {
  const program = compileFrames(cone, values, true);
  return program && isLinear(program) ? program : undefined;
}

/** A term whose value in the reference run is certain. */
interface CertainTerm {
  readonly observable: number;
  readonly value: number;
  /** Their product is the term's Pauli. */
  readonly rows: readonly number[];
}

/** Each shot's state is a Pauli times the reference state, so a term differs from it only in sign. */
class FinalState {
  readonly #program: FrameProgram;
  readonly #tableau: Tableau;
  readonly #reference: Int32Array;
  readonly #known = new Map<number, number>();

  constructor(kernels: Kernels, program: FrameProgram, support: readonly number[]) {
    const { numbers } = program.qubits;
    for (const qubit of support) numbers.of(qubit);
    this.#program = program;
    // The rows of a further qubit make room for products.
    this.#tableau = new Tableau(kernels, numbers.count / 2 + 1);
    this.#reference = this.#tableau.run(program.code);
  }

  values(observables: readonly Observable[], wanted: readonly number[]): Float64Array {
    const waiting: CertainTerm[] = [];
    for (const observable of wanted) {
      if (this.#known.has(observable)) continue;
      this.#known.set(observable, 0);
      for (const term of observables[observable].terms) {
        const certain = this.#inReference(term, observable);
        if (certain && waiting.push(certain) === TERMS_AT_ONCE) this.#add(waiting.splice(0));
      }
    }
    this.#add(waiting);
    return new Float64Array(wanted.map((observable) => this.#known.get(observable)!));
  }

  #inReference(term: PauliTerm, observable: number): CertainTerm | undefined {
    const { qubits } = this.#program;
    const tableau = this.#tableau;
    const product = qubits.numbers.count;
    const rows: number[] = [];
    let phase = 0;
    term.qubits.forEach((qubit, i) => {
      const spelled = qubits.spell(qubit, LETTERS[term.letters[i]]);
      if (spelled & X) rows.push(qubits.numbers.of(qubit) + 1);
      if (spelled & Z) rows.push(qubits.numbers.of(qubit));
      phase += spelled >> 2;
    });
    tableau.bits.fill(0, 2 * tableau.words * product);
    tableau.phases[product] = phase & 3;
    for (const row of rows) multiplyRows(tableau, product, row, 0);
    if (firstWordWithX(tableau, product) >= 0) return undefined;
    return { observable, value: term.coefficient * (1 - tableau.phases[product]), rows };
  }

  #add(terms: readonly CertainTerm[]): void {
    if (terms.length === 0) return;
    const { sites, bits } = this.#program;
    const isPure = sites.length === 0 && bits.isUnused;
    const parities = terms.map(({ rows }) => rows);
    const signs = isPure ? undefined : meanSigns(this.#program, this.#reference, parities);
    terms.forEach(({ observable, value }, i) => {
      this.#known.set(observable, this.#known.get(observable)! + value * (signs?.[i] ?? 1));
    });
  }
}

export function expectations(
  kernels: Kernels,
  request: Request<unknown, ExpectationRow> & { readonly observables: readonly Observable[] },
): Expectations[] {
  const support = supportOf(request.observables);
  const cone = coneOf(request.circuit, support);
  const stateFor = forEachValues(cone, (values) => {
    const program = linearProgram(cone, values);
    if (!program) throw unfit(NOT_LINEAR);
    return new FinalState(kernels, program, support);
  });
  return request.rows.map(({ values, observables }) => ({
    values: stateFor(values).values(request.observables, observables),
  }));
}
