import { InputError, quoted, type Path } from '@shotyard/contracts';
import { add, complexParts, scale, zeros } from '@shotyard/linalg';
import {
  allQubits,
  entropy,
  isospectralState,
  stateFidelity,
  Statevector,
} from '@shotyard/quantum';
import { checkProducts, checkWidth, MOST } from '../limits.ts';
import type { Inspected, OperatorObject, Recipe, StateObject } from '../objects/inspected.ts';
import type { Asking, Made, Planners } from './asking.ts';
import { complexArray, matrixArray } from './complex-array.ts';
import type { WeightedStates } from './schema.ts';

export function vectorNamed(
  name: string,
  asking: Asking,
  ...keys: Path
): Inspected & Recipe<Statevector> {
  const state = asking.object(name, ['state'], ...keys);
  if (state.isVector) return state as StateObject & Recipe<Statevector>;
  const message = `This needs a state vector, but ${quoted(name)} is a density matrix, as is any circuit with noise.`;
  throw InputError.at(asking.at(...keys), message);
}

/** Of the eigenvalues of a reduced state, at the worst. */
export function spectrumWork({ entries }: StateObject): number {
  return 2 * entries ** 1.5;
}

function weightedSum(
  given: WeightedStates,
  asking: Asking,
  key: string,
  width?: number,
): { numQubits: number; sum(made: Made): Statevector } {
  const isName = typeof given === 'string';
  const parts = (isName ? [[given, 1] as const] : Object.entries(given)).map(([name, weight]) => {
    const keys = isName ? [key] : [key, name];
    const state = vectorNamed(name, asking, ...keys);
    asking.checkSameWidth(state, (width ??= state.numQubits), ...keys);
    return { state, weight: complexParts(weight) };
  });
  if (parts.length === 0) throw InputError.at(asking.at(key), 'Expected at least one state.');
  const { numQubits } = parts[0].state;
  const sum = (made: Made): Statevector =>
    Statevector.fromColumn(
      parts.reduce(
        (column, { state, weight }) => add(column, scale(made(state).toColumn(), weight)),
        zeros(2 ** numQubits, 1),
      ),
    );
  return { numQubits, sum };
}

function applicationWork(operator: OperatorObject, stateQubits: number, asking: Asking): number {
  const work = (operator.terms ?? 2 ** operator.numQubits) * 2 ** stateQubits;
  checkProducts(work, asking.at('operator'));
  return work;
}

function partOf(
  { of, qubits }: { of: string; qubits?: number[] },
  asking: Asking,
): { state: StateObject; qubits: readonly number[] } {
  const state = asking.object(of, ['state'], 'of');
  return { state, qubits: asking.qubits(qubits ?? allQubits(state.numQubits), state.numQubits) };
}

export const STATE_PLANNERS: Planners<
  | 'amplitudes'
  | 'probabilities'
  | 'purity'
  | 'entropy'
  | 'partial-trace'
  | 'fidelity'
  | 'expectation'
  | 'overlap'
  | 'matrix-element'
> = {
  amplitudes({ of }, asking) {
    const state = vectorNamed(of, asking, 'of');
    const { entries } = state;
    return { entries, answer: (made) => complexArray([entries], [made(state).toColumn()]) };
  },

  probabilities(question, asking) {
    const { state, qubits } = partOf(question, asking);
    const entries = 2 ** qubits.length;
    const answer = (made: Made): object => ({
      shape: [entries],
      values: made(state)
        .probabilities(qubits)
        .map((p) => Math.max(0, p)),
    });
    return { entries, answer };
  },

  purity(question, asking) {
    const { state, qubits } = partOf(question, asking);
    return {
      work: spectrumWork(state),
      answer: (made) => ({ value: isospectralState(made(state), qubits).purity() }),
    };
  },

  entropy(question, asking) {
    const { state, qubits } = partOf(question, asking);
    return {
      work: spectrumWork(state),
      answer: (made) => ({ value: entropy(made(state), qubits) }),
    };
  },

  'partial-trace'(question, asking) {
    const { state, qubits } = partOf(question, asking);
    const left = state.numQubits - qubits.length;
    if (left > 0)
      checkWidth(left, MOST.matrixQubits, 'The density matrix that is left', asking.at('qubits'));
    return {
      entries: 4 ** left,
      work: 2 ** (state.numQubits + left),
      answer: (made) => matrixArray(made(state).partialTrace(qubits).toMatrix()),
    };
  },

  fidelity(question, asking) {
    const left = asking.object(question.of, ['state'], 'of');
    const right = asking.object(question.with, ['state'], 'with');
    asking.checkSameWidth(right, left.numQubits, 'with');
    const areMixed = !left.isVector && !right.isVector;
    if (areMixed)
      checkWidth(
        left.numQubits,
        MOST.fidelityQubits,
        'The fidelity of two density matrices',
        asking.path,
      );
    return {
      work: areMixed ? 20 * spectrumWork(left) : 0,
      answer: (made) => ({ value: stateFidelity(made(left), made(right)) }),
    };
  },

  expectation(question, asking) {
    const { state, qubits } = partOf(question, asking);
    const operator = asking.object(question.operator, ['operator'], 'operator');
    asking.checkSameWidth(operator, qubits.length, 'operator');
    return {
      work: applicationWork(operator, state.numQubits, asking),
      answer: (made) => ({ value: made(state).expectation(made(operator), qubits) }),
    };
  },

  overlap(question, asking) {
    const bra = weightedSum(question.bra, asking, 'bra');
    const ket = weightedSum(question.ket, asking, 'ket', bra.numQubits);
    return { answer: (made) => ({ value: bra.sum(made).inner(ket.sum(made)) }) };
  },

  'matrix-element'(question, asking) {
    const bra = weightedSum(question.bra, asking, 'bra');
    const ket = weightedSum(question.ket, asking, 'ket', bra.numQubits);
    const operator = asking.object(question.operator, ['operator'], 'operator');
    asking.checkSameWidth(operator, bra.numQubits, 'operator');
    return {
      work: applicationWork(operator, bra.numQubits, asking),
      answer: (made) => ({ value: bra.sum(made).inner(ket.sum(made).evolve(made(operator))) }),
    };
  },
};
