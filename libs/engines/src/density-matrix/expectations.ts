import { splitFinalMeasurements } from '@shotyard/circuit';
import type { Observable, PauliString } from '@shotyard/quantum';
import type { ExpectationRow, Expectations, Request } from '../backend.ts';
import { shareProbability } from '../dynamic/shares.ts';
import { termGroups } from '../statevector/term-groups.ts';
import type { Kernels } from './kernels/kernels.ts';
import { Simulation, type PauliReadout } from './simulation.ts';
import { forEachBranch, type RowContext, type State } from './state.ts';
import { WIRES_PER_SLOT, xWire, zWire } from './wires.ts';

export function readoutOfObservables(observables: readonly Observable[]): PauliReadout {
  const [zQubits, xQubits] = [new Set<number>(), new Set<number>()];
  for (const { terms } of observables) {
    for (const { letters, qubits } of terms) {
      qubits.forEach((qubit, i) => {
        if (letters[i] !== 'X') zQubits.add(qubit);
        if (letters[i] !== 'Z') xQubits.add(qubit);
      });
    }
  }
  const qubits = [...new Set([...zQubits, ...xQubits])].sort((a, b) => a - b);
  return { qubits, bits: [], zQubits: [...zQubits], xQubits: [...xQubits] };
}

/** A string's value is one of the state's coefficients. An idle qubit is in |0>. */
function valueOf(string: PauliString, state: State, { slots }: Simulation): number {
  const { letters, qubits } = string;
  let index = 0;
  for (let i = 0; i < qubits.length; i++) {
    const slot = slots.get(qubits[i]);
    if (slot === undefined && letters[i] !== 'Z') return 0;
    if (slot === undefined) continue;
    if (letters[i] !== 'X') index += 2 ** state.positionOf(zWire(slot));
    if (letters[i] !== 'Z') index += 2 ** state.positionOf(xWire(slot));
  }
  return state.vector.data[index];
}

/** Adds the value of each observable that is there. */
function addValues(
  into: Float64Array,
  observables: readonly (Observable | undefined)[],
  row: RowContext,
): void {
  forEachBranch(row, shareProbability(), (state, _, probability) => {
    observables.forEach((observable, i) => {
      let value = 0;
      for (const term of observable?.terms ?? []) {
        value += term.coefficient * valueOf(term, state, row.simulation);
      }
      into[i] += probability * value;
    });
  });
}

/** A row's light cone is that of its own observables, so its values do not depend on other rows. */
export function expectations(
  kernels: Kernels,
  request: Request<unknown, ExpectationRow> & { readonly observables: readonly Observable[] },
): Expectations[] {
  const { circuit, rows, threads } = request;
  const { body } = splitFinalMeasurements(circuit);
  const results = rows.map((row) => ({ values: new Float64Array(row.observables.length) }));
  const alike = new Map<string, number[]>();
  rows.forEach((row, number) => {
    const key = row.observables.join();
    (alike.get(key) ?? alike.set(key, []).get(key)!).push(number);
  });

  const split = termGroups(body, request.observables, WIRES_PER_SLOT);
  for (const { parts } of split ?? [{ parts: new Map(request.observables.entries()) }]) {
    for (const numbers of alike.values()) {
      const observables = rows[numbers[0]].observables.map((i) => parts.get(i));
      const present = observables.filter((observable) => observable !== undefined);
      if (present.length === 0) continue;
      const simulation = new Simulation(body, readoutOfObservables(present), kernels);
      for (const number of numbers) {
        const { values } = rows[number];
        addValues(results[number].values, observables, { simulation, values, threads });
      }
    }
  }
  return results;
}
