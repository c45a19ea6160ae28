import { InputError } from '@shotyard/contracts';
import {
  entanglementOfFormation,
  entropy,
  mutualInformation,
  otherQubits,
  pureConcurrence,
  reducedState,
  schmidtDecomposition,
  twoQubitConcurrence,
  type DensityMatrix,
  type Statevector,
} from '@shotyard/quantum';
import { checkWidth, MOST } from '../limits.ts';
import type { Asking, Plan, Planners } from './asking.ts';
import { complexArray } from './complex-array.ts';
import { spectrumWork, vectorNamed } from './states.ts';

interface Cut {
  readonly of: string;
  readonly qubits?: readonly number[];
  readonly otherQubits?: readonly number[];
}

function sidesOf(cut: Cut, width: number, asking: Asking): (readonly number[])[] {
  if (!cut.qubits && width !== 2) {
    throw InputError.at(asking.at('qubits'), 'Required, unless the state has two qubits.');
  }
  const a = asking.qubits(cut.qubits ?? [0], width);
  const b = asking.qubits(cut.otherQubits ?? otherQubits(width, a), width, 'otherQubits');
  if (b.length === 0)
    throw InputError.at(asking.at('qubits'), 'No qubit is left for the other side.');
  const shared = b.findIndex((qubit) => a.includes(qubit));
  if (shared >= 0)
    throw InputError.at(asking.at('otherQubits', shared), `Qubit ${b[shared]} is on both sides.`);
  return [a, b];
}

/** A measure that has a formula for a cut through a pure state, and one for any two qubits. */
function measure(
  cut: Cut,
  asking: Asking,
  ofCut: (state: Statevector, qubits: readonly number[]) => number,
  ofPair: (state: DensityMatrix) => number,
): Plan {
  const state = asking.object(cut.of, ['state'], 'of');
  const [a, b] = sidesOf(cut, state.numQubits, asking);
  if (state.isVector && a.length + b.length === state.numQubits) {
    return {
      work: 20 * spectrumWork(state),
      answer: (made) => ({ value: ofCut(made(state) as Statevector, a) }),
    };
  }
  if (a.length + b.length === 2) {
    return { answer: (made) => ({ value: ofPair(reducedState(made(state), [...a, ...b])) }) };
  }
  const message =
    'This has a formula only for one qubit on each side, or for sides that make up a whole state vector.';
  throw InputError.at(asking.path, message);
}

export const ENTANGLEMENT_PLANNERS: Planners<
  'schmidt' | 'mutual-information' | 'concurrence' | 'entanglement-of-formation'
> = {
  schmidt(question, asking) {
    const state = vectorNamed(question.of, asking, 'of');
    checkWidth(state.numQubits, MOST.schmidtQubits, 'A Schmidt decomposition', asking.at('of'));
    const [a, b] = sidesOf(question, state.numQubits, asking);
    const [rows, cols] = [2 ** a.length, 2 ** b.length];
    return {
      entries: Math.min(rows, cols) * (rows + cols + 1),
      work: 40 * Math.min(rows, cols) * state.entries,
      answer(made) {
        const terms = schmidtDecomposition(made(state), a);
        return {
          coefficients: terms.map(({ value }) => value),
          vectors: complexArray(
            [terms.length, rows],
            terms.map(({ left }) => left),
          ),
          otherVectors: complexArray(
            [terms.length, cols],
            terms.map(({ right }) => right),
          ),
        };
      },
    };
  },

  'mutual-information'(question, asking) {
    const state = asking.object(question.of, ['state'], 'of');
    const [a, b] = sidesOf(question, state.numQubits, asking);
    return {
      work: 3 * spectrumWork(state),
      answer: (made) => ({ value: mutualInformation(made(state), a, b) }),
    };
  },

  concurrence(question, asking) {
    const { numQubits } = asking.object(question.of, ['state'], 'of');
    const [a, b] = sidesOf(question, numQubits, asking);
    if (a.length + b.length > 2)
      checkWidth(numQubits, MOST.schmidtQubits, 'The concurrence of a cut', asking.at('of'));
    return measure(question, asking, pureConcurrence, twoQubitConcurrence);
  },

  'entanglement-of-formation': (question, asking) =>
    measure(question, asking, entropy, entanglementOfFormation),
};
