import type { ChannelSource } from '@shotyard/contracts';
import { fromRows, innerProduct, scale, type Matrix } from '@shotyard/linalg';
import {
  Channel,
  Clifford,
  DensityMatrix,
  Operator,
  Pauli,
  SparsePauliOp,
  StabilizerState,
  Statevector,
  readChannel,
} from '@shotyard/quantum';
import { beforeAll, describe, expect, it } from 'vitest';
import { runPython } from './sources.ts';

type Pair = [number, number];
type Rows = Pair[][];
type List = [string, Pair][];
type Labels = [string, string][];
type Algebra<Shown> = Record<'a' | 'b' | 'compose' | 'tensor' | 'adjoint', Shown>;
type Forms = Record<(typeof FORMS)[number], Rows> & { kraus: Rows[] };
type StateCase = Record<'state' | 'operator' | 'channel' | 'evolved' | 'noisy' | 'traced', Rows> & {
  sum: List;
  operatorValue: Pair;
  sumValue: Pair;
  probabilities: number[];
  purity: number;
};

interface Answers {
  operators: (Algebra<Rows> & { dot: Rows; terms: List })[];
  paulis: (Algebra<string> & { other: string; dot: string; commutes: boolean; matrix: Rows })[];
  sums: (Algebra<List> & { other: List; commutator: List; matrix: Rows })[];
  cliffords: (Algebra<Labels> & {
    matrix: Rows;
    pauli: string;
    evolved: string;
    calls: { gate: string; qubits: number[] }[];
    ofCalls: Labels;
  })[];
  stabilizerStates: ({ labels: string[] } & Record<
    'probabilities' | 'marginal' | 'values',
    Record<string, number>
  >)[];
  vector: StateCase;
  density: StateCase;
  forms: Forms[];
  channels: Algebra<Rows> & { c: Rows };
  checks: { superop: Rows; cp: boolean; tp: boolean }[];
  errors: Forms[];
}

const QUBITS = [2, 0];
const FORMS = ['choi', 'superop', 'stinespring', 'chi', 'ptm'] as const;
const CLIFFORD_GATES = 'id x y z h s sdg sx sxdg cx cy cz swap iswap dcx ecr'.split(' ');
const ERRORS: [ChannelSource, number][] = [
  [{ type: 'depolarizing', p: 0.13 }, 1],
  [{ type: 'depolarizing', p: 16 / 15 }, 2],
  [{ type: 'depolarizing', p: 0.02 }, 2],
  [{ type: 'pauli', probabilities: { IXY: 0.11, ZZI: 0.07, YIX: 0.3 } }, 3],
  [{ type: 'pauli', probabilities: { II: 0.2, XZ: 0.5, IY: 0.3 } }, 2],
  [{ type: 'pauli-lindblad', rates: { IXY: 0.11, ZZI: 0.7, ZYY: 0.03, XII: 0.002 } }, 3],
  [{ type: 'amplitude-damping', gamma: 0.23 }, 1],
  [{ type: 'amplitude-damping', gamma: 0.61, excitedPopulation: 0.17 }, 1],
  [{ type: 'phase-damping', lambda: 0.37 }, 1],
  [{ type: 'thermal-relaxation', t1: 9e-5, t2: 4e-5, time: 7e-6 }, 1],
  [{ type: 'thermal-relaxation', t1: 9e-5, t2: 4e-5, time: 7e-6, excitedPopulation: 0.2 }, 1],
  [{ type: 'thermal-relaxation', t1: 9e-5, t2: 15e-5, time: 7e-6, excitedPopulation: 0.2 }, 1],
];

let qiskit: Answers;
beforeAll(async () => {
  const request = { seed: 11, qubits: QUBITS, cliffordGates: CLIFFORD_GATES, errors: ERRORS };
  qiskit = await runPython<Answers>('quantum_info.py', request);
});

function expectNumbers(actual: ArrayLike<number>, expected: ArrayLike<number>): void {
  expect(actual.length).toBe(expected.length);
  const errors = Array.from(actual, (value, i) => Math.abs(value - expected[i]));
  expect(errors.reduce((most, error) => Math.max(most, error))).toBeLessThan(1e-12);
}

function expectRows(actual: Matrix, expected: Rows): void {
  expect(actual.rows).toBe(expected.length);
  expectNumbers(actual.data, fromRows(expected).data);
}

function expectTerms(actual: SparsePauliOp, expected: List): void {
  const close = expected.map(([label, parts]) => [label, parts.map((x) => expect.closeTo(x, 12))]);
  expect(Object.fromEntries(actual.simplify().toList())).toEqual(Object.fromEntries(close));
}

interface Algebraic<Self> {
  compose(other: Self, qubits: number[]): Self;
  tensor(other: Self): Self;
  adjoint(): Self;
}

/** Gives back the case's two operands. */
function expectAlgebra<Shown, Value extends Algebraic<Value>>(
  known: Algebra<Shown>,
  read: (shown: Shown) => Value,
  compare: (actual: Value, expected: Shown) => void,
): [Value, Value] {
  const [a, b] = [read(known.a), read(known.b)];
  compare(a.compose(b, QUBITS), known.compose);
  compare(a.tensor(b), known.tensor);
  compare(a.adjoint(), known.adjoint);
  return [a, b];
}

const operatorOf = (rows: Rows): Operator => Operator.fromMatrix(fromRows(rows));
const channelOf = (rows: Rows): Channel => Channel.fromMatrix('superop', fromRows(rows));
const pauliOf = (label: string): Pauli => Pauli.fromLabel(label);

describe('against qiskit.quantum_info', () => {
  it('has the same operators', () => {
    for (const known of qiskit.operators) {
      const [a, b] = expectAlgebra(known, operatorOf, (op, rows) =>
        expectRows(op.toMatrix(), rows),
      );
      expectRows(a.dot(b, QUBITS).toMatrix(), known.dot);
      expectTerms(SparsePauliOp.fromMatrix(a.toMatrix()), known.terms);
    }
  });

  it('has the same Paulis', () => {
    for (const known of qiskit.paulis) {
      const [a, b] = expectAlgebra(known, pauliOf, ({ label }, shown) => expect(label).toBe(shown));
      expect(a.dot(pauliOf(known.other)).label).toBe(known.dot);
      expect(a.commutes(pauliOf(known.other))).toBe(known.commutes);
      expectRows(b.toMatrix(), known.matrix);
    }
  });

  it('has the same sums of Paulis', () => {
    for (const known of qiskit.sums) {
      const [a] = expectAlgebra(known, SparsePauliOp.fromList, expectTerms);
      expectTerms(a.commutator(SparsePauliOp.fromList(known.other)), known.commutator);
      expectRows(a.toMatrix(), known.matrix);
    }
  });

  it('has the same Cliffords', () => {
    const read = (labels: Labels): Clifford =>
      Clifford.fromTableau(
        labels.map(([x, z]) => ({ destabilizer: pauliOf(x), stabilizer: pauliOf(z) })),
      );
    for (const known of qiskit.cliffords) {
      const [a, b] = expectAlgebra(known, read, (op, labels) => expect(op).toEqual(read(labels)));
      expect(b.evolve(pauliOf(known.pauli), QUBITS).label).toBe(known.evolved);
      expect(Clifford.fromGates(3, known.calls)).toEqual(read(known.ofCalls));
      expect(Clifford.fromMatrix(fromRows(known.matrix))).toEqual(a);
      const [re, im] = innerProduct(a.toMatrix(), fromRows(known.matrix));
      expectRows(scale(a.toMatrix(), [re / 16, im / 16]), known.matrix);
    }
  });

  it('has the same stabilizer states', () => {
    for (const { labels, probabilities, marginal, values } of qiskit.stabilizerStates) {
      const state = StabilizerState.fromStabilizers(labels);
      expect(Object.fromEntries(state.probabilities())).toEqual(probabilities);
      expect(Object.fromEntries(state.probabilities(QUBITS))).toEqual(marginal);
      const ours = Object.keys(values).map((label) => state.expectation(pauliOf(label))[0]);
      expectNumbers(ours, Object.values(values));
    }
  });

  it.each(['vector', 'density'] as const)('has the same values of a %s', (kind) => {
    const known = qiskit[kind];
    const given = fromRows(known.state);
    const state =
      kind === 'vector' ? Statevector.fromColumn(given) : DensityMatrix.fromMatrix(given);
    const operator = operatorOf(known.operator);
    const evolved = state.evolve(operator, QUBITS);
    expectRows(
      evolved instanceof Statevector ? evolved.toColumn() : evolved.toMatrix(),
      known.evolved,
    );
    expectNumbers(state.expectation(operator, QUBITS), known.operatorValue);
    expectNumbers(state.expectation(SparsePauliOp.fromList(known.sum), QUBITS), known.sumValue);
    expectNumbers(state.probabilities(QUBITS), known.probabilities);
    expectRows(state.partialTrace(QUBITS).toMatrix(), known.traced);
    expectNumbers([state.partialTrace(QUBITS).purity()], [known.purity]);
    const mixed = state.partialTrace([]);
    expectRows(mixed.evolve(channelOf(known.channel), QUBITS).toMatrix(), known.noisy);
  });

  it('converts every form of a channel to every other', () => {
    for (const known of qiskit.forms) {
      const kraus = known.kraus.map(fromRows);
      const channels = FORMS.map((form) => Channel.fromMatrix(form, fromRows(known[form])));
      for (const channel of [Channel.fromKraus(kraus), ...channels]) {
        for (const form of ['choi', 'superop', 'chi', 'ptm'] as const) {
          expectRows(channel.toMatrix(form), known[form]);
        }
        // Operators and isometries are not unique, so they are compared by what they do.
        expect(channel.toKraus()).toHaveLength(kraus.length);
        expectRows(Channel.fromKraus(channel.toKraus()).toMatrix('choi'), known.choi);
        const dilated = Channel.fromMatrix('stinespring', channel.toMatrix('stinespring'));
        expectRows(dilated.toMatrix('choi'), known.choi);
      }
    }
  });

  it('combines and checks channels alike', () => {
    const known = qiskit.channels;
    const [a, b] = [channelOf(known.a), channelOf(known.b)];
    expectRows(a.compose(b, QUBITS).toMatrix('superop'), known.compose);
    expectRows(a.adjoint().toMatrix('superop'), known.adjoint);
    expectRows(b.tensor(channelOf(known.c)).toMatrix('superop'), known.tensor);
    for (const { superop, cp, tp } of qiskit.checks) {
      const map = channelOf(superop);
      expect([map.isCompletelyPositive(), map.isTracePreserving()]).toEqual([cp, tp]);
    }
  });
});

describe('readChannel', () => {
  const superopOf = (source: ChannelSource, width: number): Matrix =>
    Channel.fromKraus(readChannel(source, [])(width).kraus()).toMatrix('superop');

  it.each(ERRORS.map((error, i) => [...error, i] as const))("is Aer's %j", (source, width, i) => {
    expectRows(superopOf(source, width), qiskit.errors[i].superop);
  });

  it("finds the same Paulis in each form that Qiskit gives Aer's errors", () => {
    const paulisOf = (source: ChannelSource, width: number) =>
      readChannel(source, [])(width).paulis;
    ERRORS.forEach(([source, width], i) => {
      const known = qiskit.errors[i];
      const expected = paulisOf(source, width)?.map((error) => ({
        ...error,
        probability: expect.closeTo(error.probability, 12),
      }));
      expect(expected === undefined).toBe(/amplitude|thermal/.test(source.type));
      expect(paulisOf({ type: 'kraus', data: known.kraus }, width)).toEqual(expected);
      for (const type of FORMS)
        expect(paulisOf({ type, data: known[type] }, width)).toEqual(expected);
    });
  });

  it("reads the data of each of Qiskit's forms", () => {
    for (const known of qiskit.forms) {
      expectRows(superopOf({ type: 'kraus', data: known.kraus }, 1), known.superop);
      for (const type of FORMS)
        expectRows(superopOf({ type, data: known[type] }, 1), known.superop);
    }
  });
});
