import { call, controlled, matrixGate, unrollCall, type GateCall } from '@shotyard/circuit';
import { upTo } from '@shotyard/linalg';
import { gathering, type AmplitudePair } from './amplitude-pair.ts';
import { expandWide } from './expand-wide.ts';
import { qubitsIn } from './multiplexed-rotation.ts';

export interface Term {
  index: number;
  amplitude: readonly [number, number];
}

const bitOf = ({ index }: Term, qubit: number): 0 | 1 => ((index >> qubit) & 1) as 0 | 1;

/** One of the terms, and few qubits whose values tell it from the others. */
function singleOut(terms: readonly Term[], numQubits: number): { term: Term; qubits: number[] } {
  const qubits: number[] = [];
  let left = terms;
  while (left.length > 1) {
    let best = { qubit: 0, side: left };
    for (const qubit of upTo(numQubits)) {
      for (const value of [0, 1]) {
        const side = left.filter((term) => bitOf(term, qubit) === value);
        if (side.length > 0 && side.length < best.side.length) best = { qubit, side };
      }
    }
    qubits.push(best.qubit);
    left = best.side;
  }
  return { term: left[0], qubits };
}

/** Makes two terms differ in one qubit, and turns them into one without touching the others. */
function mergeTwo(terms: Term[], numQubits: number): GateCall[] {
  const { term: first, qubits } = singleOut(terms, numQubits);
  const target = qubits.pop()!;
  const alike = terms.filter(
    (term) => term !== first && qubits.every((qubit) => bitOf(term, qubit) === bitOf(first, qubit)),
  );
  const { term: second, qubits: further } = singleOut(alike, numQubits);
  const differing = (first.index ^ second.index) & ~(1 << target);
  for (const term of terms) if (bitOf(term, target) === 1) term.index ^= differing;

  const controls = qubits.concat(further);
  const states = controls.map((qubit) => bitOf(second, qubit));
  const [kept, lost] = bitOf(first, target) === 0 ? [first, second] : [second, first];
  const pair: AmplitudePair = [...kept.amplitude, ...lost.amplitude];
  kept.amplitude = [Math.hypot(...pair), 0];
  terms.splice(terms.indexOf(lost), 1);
  const turn = call(controlled(matrixGate(gathering(pair)), states), [...controls, target]);
  return [
    ...qubitsIn(differing).map((qubit) => call('cx', [target, qubit])),
    ...expandWide(turn).flatMap((step) =>
      unrollCall(step, (gate) => ['cx', 'u', 'gphase'].includes(gate.name)),
    ),
  ].filter((step) => step.qubits.length > 0);
}

/** Calls that take a state of s terms to |0...0>, in about s n CX (Gleinig and Hoefler, 2021). */
export function clearSparseState(given: readonly Term[], numQubits: number): GateCall[] {
  const terms = given.map((term) => ({ ...term }));
  const stages: GateCall[][] = [];
  while (terms.length > 1) stages.push(mergeTwo(terms, numQubits));
  return stages.flat().concat(qubitsIn(terms[0].index).map((qubit) => call('x', [qubit])));
}
