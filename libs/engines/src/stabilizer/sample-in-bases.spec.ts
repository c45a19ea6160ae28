import { call, customGate, gateMatrix, standardGate, type Circuit } from '@shotyard/circuit';
import { RandomStream, type Matrix } from '@shotyard/linalg';
import { expect, it } from 'vitest';
import type { Bases, Shots } from '../backend.ts';
import { densityProbabilities, exactDensity } from '../testing/density-reference.ts';
import { misfit, MISFIT_LIMIT, outcomesOf } from '../testing/goodness-of-fit.ts';
import { circuitOf, range, someQubits } from '../testing/random-circuits.ts';
import { sampleInBases } from './sample-in-bases.ts';
import { CLIFFORD_VALUES, cliffordCalls, dynamicClifford } from './testing/clifford-circuits.ts';
import { bitOf, FASTEST } from './testing/runs.ts';

function rotation(...names: string[]): Matrix {
  const body = names.map((name) => call(name, [0]));
  return gateMatrix(customGate('rotation', 1, 0, body), []);
}

/** They measure Z, X, Y, -Z and -Y. */
const rotations = [
  rotation(),
  rotation('h'),
  rotation('sdg', 'h'),
  rotation('x'),
  rotation('sxdg'),
];

function drawInBases(circuit: Circuit, bases: Bases): Shots {
  const rows = [{ values: CLIFFORD_VALUES, bases, random: new RandomStream(3) }];
  return sampleInBases(FASTEST, { circuit, rows, options: {}, threads: 1 })[0];
}

it.each(['none', 'paulis', 'any'] as const)(
  'follows the density matrix, with control: %s',
  (control) => {
    for (const seed of range(control === 'none' ? 20 : 6)) {
      const random = new RandomStream(seed);
      const circuit =
        control === 'none'
          ? circuitOf(4, 0, cliffordCalls(random, 3, 12))
          : dynamicClifford(random, 3, control, seed % 2 === 0);
      const qubits = someQubits(random, circuit.numQubits, 3 - (seed % 2));
      const shots = [301, 1, 500, 298, 400];
      const choices = Uint32Array.from(range(5 * qubits.length), () => random.integer(5));
      const outcomes = outcomesOf(drawInBases(circuit, { qubits, rotations, choices, shots }));
      const rho = exactDensity(circuit, CLIFFORD_VALUES);
      shots.forEach((count, setting) => {
        const chosen = qubits.map((_, i) => rotations[choices[setting * qubits.length + i]]);
        const exact = densityProbabilities(rho, qubits, chosen);
        expect(misfit(outcomes.splice(0, count), exact), `${seed}`).toBeLessThan(MISFIT_LIMIT);
      });
      expect(outcomes).toEqual([]);
    }
  },
);

it('finds the parities of a wide cat state', () => {
  const qubits = range(203);
  const chain = qubits.slice(1).map((qubit) => call('cx', [qubit - 1, qubit]));
  const circuit = circuitOf(203, 0, [call('h', [0]), ...chain]);
  // All X has parity 0, and each pair of Ys in place of Xs inverts it.
  const settings = [0, 2, 4, 202].map((ys) => qubits.map((qubit) => (qubit < ys ? 2 : 1)));
  const choices = Uint32Array.from(settings.flat());
  const shots = drawInBases(circuit, { qubits, rotations, choices, shots: [9, 9, 9, 9] });
  const parities = range(36).map((shot) =>
    qubits.reduce((sum, i) => sum ^ bitOf(shots, shot, i), 0),
  );
  expect(parities).toEqual(range(36).map((shot) => Math.floor(shot / 9) % 2));
});

it('fails on a rotation that is not Clifford', () => {
  const t = gateMatrix(standardGate('ry'), [0.3]);
  const bases = { qubits: [0], rotations: [t], choices: Uint32Array.of(0), shots: [1] };
  expect(() => drawInBases(circuitOf(1, 0, []), bases)).toThrow('bases of X, Y and Z');
});
