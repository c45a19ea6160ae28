import { call, once, parameter, type Gate, type GateCall } from '@shotyard/circuit';
import { LIMITS } from '@shotyard/contracts';
import {
  adjoint,
  hermitianEigensystem,
  maxDifference,
  multiply,
  zeros,
  type Matrix,
} from '@shotyard/linalg';
import { fail } from '../fault.ts';
import type { Work } from '../lowering/work.ts';
import { matrixOf, TOLERANCE } from './arrays.ts';
import { lazyGate, type Applied, type GateRequest } from './gate-request.ts';
import { chosenFormula, formulaGate, type ProductFormula } from './product-formula.ts';
import type { Evolution } from './read-operators.ts';
import { commutingParts, sizeOfTerm, termCalls, type Factor, type Term } from './terms.ts';

/** Row, column, real part and imaginary part. */
type Entry = readonly [number, number, number, number];

// prettier-ignore
const PAULIS: Record<'i' | Factor['axis'], readonly Entry[]> = {
  i: [[0, 0, 1, 0], [1, 1, 1, 0]],
  x: [[0, 1, 1, 0], [1, 0, 1, 0]],
  y: [[0, 1, 0, -1], [1, 0, 0, 1]],
  z: [[0, 0, 1, 0], [1, 1, -1, 0]],
};

const EXACT_WARNING =
  "A PauliEvolutionGate whose terms do not commute runs as the exact exponential, as in Qiskit's " +
  'reference primitives. To run its product formula, decompose or transpile the circuit first.';

/** Entries in the same place add up. A projector is (I ± P) / 2. */
function entriesOf(factor: Factor | undefined): readonly Entry[] {
  if (factor?.projects === undefined) return PAULIS[factor?.axis ?? 'i'];
  if (factor.axis === 'z') return [[factor.projects, factor.projects, 1, 0]];
  const times = (scale: number, entries: readonly Entry[]): Entry[] =>
    entries.map(([row, column, re, im]) => [row, column, scale * re, scale * im]);
  return [...times(0.5, PAULIS.i), ...times(0.5 - factor.projects, PAULIS[factor.axis])];
}

function sumOf(terms: readonly Term[], qubits: readonly number[]): Matrix {
  const sum = zeros(2 ** qubits.length);
  for (const { weight, factors } of terms) {
    const local = qubits.map((qubit) => entriesOf(factors.find((one) => one.qubit === qubit)));
    const add = (bit: number, [row, column, re, im]: Entry): void => {
      if (bit === qubits.length) {
        sum.data[2 * (row * sum.cols + column)] += re;
        sum.data[2 * (row * sum.cols + column) + 1] += im;
        return;
      }
      for (const [r, c, a, b] of local[bit]) {
        add(bit + 1, [row | (r << bit), column | (c << bit), re * a - im * b, re * b + im * a]);
      }
    };
    add(0, [0, 0, weight, 0]);
  }
  return sum;
}

/** exp(-i t H) as a gate of t. H is diagonalized once, when a matrix is first needed. */
function exponential(name: string, numQubits: number, hamiltonian: () => Matrix): Gate {
  const eigensystem = once(() => hermitianEigensystem(hamiltonian()));
  let last: { time: number; matrix: Matrix } | undefined;
  const matrix = ([time]: readonly number[]): Matrix => {
    if (last?.time === time) return last.matrix;
    const { values, vectors } = eigensystem();
    const turned = adjoint(vectors);
    values.forEach((value, row) => {
      const [cos, sin] = [Math.cos(time * value), -Math.sin(time * value)];
      for (let at = 2 * row * turned.cols; at < 2 * (row + 1) * turned.cols; at += 2) {
        const [re, im] = [turned.data[at], turned.data[at + 1]];
        turned.data[at] = cos * re - sin * im;
        turned.data[at + 1] = cos * im + sin * re;
      }
    });
    last = { time, matrix: multiply(vectors, turned) };
    return last.matrix;
  };
  return { name, numQubits, numParams: 1, size: 1, matrix };
}

function qubitsOf(part: readonly Term[]): number[] {
  return [...new Set(part.flatMap(({ factors }) => factors.map(({ qubit }) => qubit)))];
}

function partCall(part: readonly Term[]): GateCall {
  const qubits = qubitsOf(part);
  const gate = exponential('evolution', qubits.length, () => sumOf(part, qubits));
  return call(gate, qubits, [parameter(0)]);
}

/** For a gate whose exact exponential would be a matrix on `width` qubits, which is too many. */
function formulaInstead(synthesis: string, width: number, work: Work): ProductFormula {
  const formula = chosenFormula(synthesis);
  if (!formula) {
    fail(
      `Terms that do not commute join ${width} qubits, and their exact exponential can be ` +
        `formed on at most ${LIMITS.matrixQubits}. Choose a product formula, as with ` +
        'synthesis=SuzukiTrotter(reps=10), or decompose or transpile the circuit first.',
    );
  }
  work.warnings.add(
    `A PauliEvolutionGate whose terms do not commute on over ${LIMITS.matrixQubits} qubits runs ` +
      `as its product formula (order ${formula.order}, reps ${formula.reps}), and not as the ` +
      "exact exponential. The formula's error is in no error bar.",
  );
  return formula;
}

/** exp(-i t H) as a gate of t: exactly, or with a warning by the formula that its author chose. */
export function evolutionGate(evolution: Evolution, numQubits: number, work: Work): Gate {
  const groups = evolution.groups();
  const parts = commutingParts(groups.flat(), (steps) => work.spend(steps));
  const wide = parts.find((part) => part.length > 1 && qubitsOf(part).length > LIMITS.matrixQubits);
  if (wide) {
    const formula = formulaInstead(evolution.synthesis, qubitsOf(wide).length, work);
    return formulaGate(groups, formula, numQubits);
  }
  const lone = parts.filter((part) => part.length === 1).flat();
  const joint = parts.filter((part) => part.length > 1).map(partCall);
  if (joint.length > 0) work.warnings.add(EXACT_WARNING);
  const size = lone.reduce((total, term) => total + sizeOfTerm(term), joint.length);
  const define = (): GateCall[] =>
    lone.flatMap((term) => termCalls(term, parameter(0))).concat(joint);
  return lazyGate('PauliEvolution', numQubits, size, define, 1);
}

export function hamiltonianGate({ instruction, angle, work }: GateRequest): Applied {
  const { numQubits, params } = instruction;
  const matrix = matrixOf(params[0], numQubits, work);
  const isFinite = matrix.data.every((part) => Number.isFinite(part));
  if (!isFinite || maxDifference(matrix, adjoint(matrix)) > TOLERANCE) {
    fail('The matrix is not Hermitian.');
  }
  const gate = exponential('hamiltonian', numQubits, () => matrix);
  return { gate, params: params.slice(1).map(angle) };
}
