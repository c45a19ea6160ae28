import { adjoint, fromRows, multiply, scale } from '@shotyard/linalg';
import { describe, expect, it } from 'vitest';
import { Clifford } from './clifford.ts';
import { Operator } from './operator.ts';
import { pauliLabelAt } from './pauli-basis.ts';
import { Pauli } from './pauli.ts';
import { StabilizerState } from './stabilizer-state.ts';
import { expectMatrix, expectNumbers, randomClifford } from './testing/random-matrices.ts';

const SEEDS = [1, 2, 3, 4, 5, 6];
const PAULIS = Array.from({ length: 64 }, (_, i) =>
  Pauli.fromLabel(pauliLabelAt(i, 3)).withPhase(i % 7),
);

describe('Clifford', () => {
  it.each(SEEDS)('evolves Paulis as its matrix does, on some qubits (seed %i)', (seed) => {
    const clifford = randomClifford(2, seed);
    const unitary = Operator.identity(3).compose(clifford, [2, 0]).toMatrix();
    for (const pauli of PAULIS) {
      const expected = multiply(multiply(unitary, pauli.toMatrix()), adjoint(unitary));
      expectMatrix(clifford.evolve(pauli, [2, 0]).toMatrix(), expected);
    }
  });

  it.each(SEEDS)('composes, tensors and inverts as its matrix does (seed %i)', (seed) => {
    const [a, b] = [randomClifford(3, seed), randomClifford(2, -seed)];
    const operator = Operator.fromMatrix(scale(a.toMatrix(), [0.6, 0.8]));
    const read = (result: Operator) => Clifford.fromMatrix(result.toMatrix());
    expect(read(operator.compose(b, [2, 1]))).toEqual(a.compose(b, [2, 1]));
    expect(read(operator.tensor(b))).toEqual(a.tensor(b));
    expect(read(operator.adjoint())).toEqual(a.adjoint());
  });

  it('is undone by its adjoint on 36 qubits', () => {
    const clifford = randomClifford(36, 1);
    expect(clifford.equals(Clifford.identity(36))).toBe(false);
    expect(clifford.compose(clifford.adjoint()).equals(Clifford.identity(36))).toBe(true);
  });

  it('takes no matrix that is not a Clifford unitary', () => {
    const phase = (angle: number) =>
      fromRows([
        [1, 0],
        [0, [Math.cos(angle), Math.sin(angle)]],
      ]);
    expect(Clifford.fromMatrix(phase(Math.PI / 2))).toEqual(Clifford.fromGate('s'));
    expect(Clifford.fromMatrix(phase(Math.PI / 4))).toBeUndefined();
    expect(Clifford.fromMatrix(phase(Math.PI / 2 + 1e-6))).toBeUndefined();
    // exp(a Y) leaves X and Z alone under A P A^dagger.
    const boost = fromRows([
      [1.25, [0, -0.75]],
      [[0, 0.75], 1.25],
    ]);
    expect(Clifford.fromMatrix(boost)).toBeUndefined();
  });

  it('refuses unknown gates and false tableaus', () => {
    const [x, iz] = ['X', 'iZ'].map((label) => Pauli.fromLabel(label));
    expect(() => Clifford.fromGate('constructor')).toThrow('not one of the Clifford gates');
    expect(() => Clifford.fromTableau([{ destabilizer: x, stabilizer: x }])).toThrow('tableau');
    expect(() => Clifford.fromTableau([{ destabilizer: x, stabilizer: iz }])).toThrow('tableau');
  });
});

describe('StabilizerState', () => {
  it.each(SEEDS)('agrees with its state vector (seed %i)', (seed) => {
    const state = new StabilizerState(randomClifford(4, seed));
    const vector = state.toStatevector();
    const qubits = [3, 0, 2];
    for (const pauli of PAULIS) {
      expectNumbers(state.expectation(pauli, qubits), vector.expectation(pauli, qubits));
    }
    const listed = state.probabilities(qubits);
    const bitstrings = ['000', '001', '010', '011', '100', '101', '110', '111'];
    const expected = vector.probabilities(qubits);
    expectNumbers(
      bitstrings.map((bits) => listed.get(bits) ?? 0),
      expected,
    );
  });

  it.each(SEEDS)('is the same from other generators of its group (seed %i)', (seed) => {
    const state = new StabilizerState(randomClifford(5, seed));
    const [first, ...rest] = state.stabilizers;
    const labels = [...rest.map((pauli) => pauli.dot(first)), first].map(({ label }) => label);
    const rebuilt = StabilizerState.fromStabilizers(labels);
    expect(rebuilt.stabilizers.map(({ label }) => label)).toEqual(labels);
    expectMatrix(rebuilt.toStatevector().toColumn(), state.toStatevector().toColumn());
    expect(rebuilt.equals(state)).toBe(true);
    const flipped = StabilizerState.fromStabilizers(
      labels.with(4, first.withPhase(first.phase + 2).label),
    );
    expect(flipped.equals(state)).toBe(false);
  });

  it('gives probabilities on 80 qubits', () => {
    const chain = Array.from({ length: 79 }, (_, q) => ({ gate: 'cx', qubits: [q, q + 1] }));
    const calls = [{ gate: 'h', qubits: [0] }, ...chain, { gate: 'x', qubits: [70] }];
    const state = StabilizerState.zero(80).evolve(Clifford.fromGates(80, calls));
    expect(Object.fromEntries(state.probabilities([70, 1, 79]))).toEqual({ '001': 0.5, 110: 0.5 });
    const spread = Clifford.fromGates(
      80,
      chain.map(({ qubits }) => ({ gate: 'h', qubits: [qubits[1]] })),
    );
    const uniform = new StabilizerState(spread);
    expect(() => uniform.probabilities()).toThrow('2^79 outcomes');
  });

  it.each([
    [[], 's: Expected at least one stabilizer.'],
    [['XX'], 's: A state of 2 qubits needs 2 stabilizers, but got 1.'],
    [['XX', 'Z'], 's[1]: The stabilizer "Z" has width 1, but the first 2.'],
    [['XX', 'iZZ'], 's[1]: The stabilizer "iZZ" is not Hermitian'],
    [['XX', 'ZI'], 's[1]: The stabilizer "ZI" anticommutes with stabilizer 0, "XX".'],
    [['XX', 'II'], 's[1]: The stabilizer "II" is not independent: it equals the identity.'],
    [['XXI', 'ZZI', '-YYI'], 'it equals the product of stabilizers 0, 1.'],
    [['XX', 'ZZ', 'YY'], 'it is minus the product of stabilizers 0, 1.'],
    [['XZ', '-XZ'], 'it is minus stabilizer 0.'],
  ])('refuses the stabilizers %j', (labels, message) => {
    expect(() => StabilizerState.fromStabilizers(labels, ['s'])).toThrow(message);
  });
});
