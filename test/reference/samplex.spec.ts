import { call, type GateCall } from '@shotyard/circuit';
import { readCircuit } from '@shotyard/formats';
import {
  adjoint,
  entry,
  fromRows,
  innerProduct,
  kronecker,
  multiply,
  RandomStream,
  type Complex,
  type Matrix,
} from '@shotyard/linalg';
import { beforeAll, describe, expect, it } from 'vitest';
import { matrixOfCalls } from '../../libs/circuit/src/testing/matrices.ts';
import { misfit, MISFIT_LIMIT } from '../../libs/engines/src/testing/goodness-of-fit.ts';
import { readArguments } from '../../libs/programs/src/executor/arguments.ts';
import { samplexElements } from '../../libs/programs/src/executor/elements.ts';
import { Budget } from '../../libs/programs/src/executor/samplex/assembly.ts';
import { CLIFFORDS } from '../../libs/programs/src/executor/samplex/cliffords.ts';
import { Samplex } from '../../libs/programs/src/executor/samplex/samplex.ts';
import type { SamplexArguments } from '../../libs/programs/src/executor/schema.ts';
import { readSweep } from '../../libs/programs/src/pubs/sweep.ts';
import { runPython } from './sources.ts';

interface Samples {
  outputs: string[];
  values: number[][];
  bits: number[][];
}

interface Case extends Samples {
  /** By serialization version, for those that can hold it. */
  texts: Record<string, string>;
  template: string;
  parameters: number[];
  arguments: SamplexArguments;
  logical: Complex[][];
}

const COUNT = 1200;
const TERMS: [string, number[], number][] = [
  ['XZ', [0, 2], 0.2],
  ['Y', [1], -0.15],
  ['ZY', [2, 0], 0.1],
  ['X', [2], -0.3],
];
const [SCALE, LOCAL_SCALES] = [-0.8, [1, 2, -1.5, 0.5]];
const noise = {
  'pauli_lindblad_maps.layer': { terms: TERMS },
  'noise_scales.knob': SCALE,
  'local_scales.knob': LOCAL_SCALES,
};
// Between them, they have every Pauli basis and every Clifford gate.
const bases = Array.from({ length: 8 }, (_, i) => ({
  'basis_changes.start': [0, 1, 2].map((qubit) => (i + qubit) % 4),
  'basis_changes.end': [0, 1, 2].map((qubit) => (i + 3 * qubit + 1) % 4),
  'local_cliffords.middle': [0, 1, 2].map((qubit) => (3 * i + qubit + 7) % 24),
  'local_cliffords.bare': [0, 1, 2].map((qubit) => 3 * i + qubit),
}));
const TWIRLS = [
  ...['pauli', 'rzrx', 'measured', 'balanced', 'local-c1', 'local-pauli', 'phase'],
  ...['right-dressed', 'c1', 'haar'],
];

let cases: Record<string, Case>;
beforeAll(async () => {
  cases = await runPython('samplex_samples.py', { count: COUNT, noise, bases });
});

function ours(given: Case, count: number, text = Object.values(given.texts).at(-1)!): Samples {
  const samplex = new Samplex(text, [], new Budget());
  const sweep = readSweep(given.parameters, samplex.parameters, []);
  const inputs = readArguments(given.arguments, samplex.inputs, []);
  const call = { samplex, sweep, ...inputs, random: new RandomStream(1) };
  const elements = samplexElements(call, [count], []);
  const samples = Array.from({ length: count }, (_, element) => elements.sample(element));
  return {
    outputs: samplex.outputs.map(({ name }) => name),
    values: samples.map(({ values }) => [...values]),
    bits: samples.map(({ bits }) => [...bits]),
  };
}

/** Pauli x + 8 z has X on the qubits of the mask x, and Z on those of z. */
const PAULIS = Array.from({ length: 64 }, (_, pauli) =>
  [2, 1, 0]
    .map((qubit) => CLIFFORDS[2 * ((pauli >> qubit) & 1) + ((pauli >> (3 + qubit)) & 1)])
    .reduce(kronecker),
);

const gatesOf = ({ template }: Case): GateCall[] =>
  readCircuit(template, []).operations as GateCall[];

/** For each sample, the Pauli that follows the logical circuit in the bound template, or -1. */
function residues(given: Case, { values }: Samples): number[] {
  const [calls, undo] = [gatesOf(given), adjoint(fromRows(given.logical))];
  return values.map((row) => {
    const residue = multiply(matrixOfCalls(3, calls, row), undo);
    const isOrthogonal = (pauli: Matrix): boolean =>
      Math.hypot(...innerProduct(pauli, residue)) < 1e-10;
    const found = PAULIS.flatMap((pauli, index) => (isOrthogonal(pauli) ? [] : [index]));
    return found.length === 1 ? found[0] : -1;
  });
}

/** Sorts the gate that three angles stand for into one of a few classes, whatever its phase. */
function classOf(angles: number[], middle: string[]): number {
  const steps = ['rz', ...middle, 'rz'];
  const left = [...angles];
  const calls = steps.map((name) => call(name, [0], name === 'sx' ? [] : [left.shift()!]));
  const framed = [call('u', [0], [0.9, 0.4, 2.2]), ...calls, call('u', [0], [1.3, 0.7, 0.5])];
  return Math.floor(6 * Math.hypot(...entry(matrixOfCalls(1, framed), 0, 0)) ** 2);
}

/** The first parameter of each run of gates that stands for one virtual gate. */
function tripleStarts(calls: GateCall[], middle: string[]): number[] {
  const run = ['rz', ...middle, 'rz'];
  return calls.flatMap(({ params: [angle], qubits }, at) => {
    const isRun = run.every(
      (name, k) => calls[at + k]?.gate.name === name && calls[at + k].qubits[0] === qubits[0],
    );
    return isRun && typeof angle === 'object' && angle.kind === 'parameter' ? [angle.index] : [];
  });
}

/** The chi-squared test that two samples of one size are alike, as a standard normal deviate. */
function difference(first: string[], second: string[]): number {
  const cells = new Map<string, number[]>();
  [first, second].forEach((keys, side) => {
    for (const key of keys) cells.set(key, cells.get(key) ?? [0, 0]).get(key)![side]++;
  });
  const chiSquared = [...cells.values()].reduce((sum, [a, b]) => sum + (a - b) ** 2 / (a + b), 0);
  const freedom = Math.max(cells.size - 1, 1);
  const variance = 2 / (9 * freedom);
  return (Math.cbrt(chiSquared / freedom) - 1 + variance) / Math.sqrt(variance);
}

describe('samplexes of samplomatic', () => {
  it('cover every type of node that it can write, and every distribution', () => {
    const text = Object.values(cases).flatMap(({ texts }) => Object.values(texts));
    const ids = new Set(text.join().match(/(?<=id\\*":\\*")[ND]\d+/g));
    const nodes = Array.from({ length: 16 }, (_, i) => `N${i}`).filter((id) => id !== 'N4');
    expect(ids).toEqual(new Set([...nodes, 'D0', 'D1', 'D2', 'D3', 'D4', 'D5']));
  });

  it('give the same samples in every serialization version', () => {
    expect(Object.keys(cases.pauli.texts)).toEqual(['1', '2', '3', '4']);
    expect(Object.keys(cases['local-c1'].texts)).toContain('3');
    for (const [name, given] of Object.entries(cases)) {
      const count = name === 'local-c1' ? 200 : 5;
      const [first, ...others] = Object.values(given.texts).map((text) => ours(given, count, text));
      for (const other of others) expect(other, name).toEqual(first);
    }
  });

  it("give samplomatic's angles where nothing is random", () => {
    const fixed = Object.entries(cases).filter(([name]) => name.startsWith('bases'));
    expect(fixed).toHaveLength(2 * bases.length);
    for (const [name, given] of fixed) {
      const [mine] = ours(given, 1).values;
      expect(mine).toHaveLength(given.values[0].length);
      // Up to whole turns, and to the single precision of samplomatic's angles.
      const gaps = given.values[0].map((angle, i) => Math.abs(Math.sin((angle - mine[i]) / 2)));
      expect(Math.max(...gaps), name).toBeLessThan(3e-7);
    }
  });

  it.each(TWIRLS)('bind the template to the logical circuit, up to the flips: %s', (name) => {
    const samples = ours(cases[name], 30);
    const found = residues(cases[name], samples);
    expect(found).not.toContain(-1);
    // Qubits 0, 1 and 2 are measured into bits 2, 0 and 1.
    const flips = samples.bits.map(([b0 = 0, b1 = 0, b2 = 0]) => b2 + 2 * b0 + 4 * b1);
    expect(name === 'measured' ? found.map((pauli) => pauli % 8) : found).toEqual(flips);
  });

  it.each([...TWIRLS, 'measured-midway', 'noise'])(
    "draw from samplomatic's distribution: %s",
    (name) => {
      const [theirs, mine] = [cases[name], ours(cases[name], COUNT)];
      expect(mine.outputs).toEqual(theirs.outputs);
      const calls = gatesOf(theirs);
      const middle = name === 'rzrx' ? ['rx'] : ['sx', 'rz', 'sx'];
      const starts = tripleStarts(calls, middle);
      expect(starts.length).toBeGreaterThanOrEqual(6);
      const [first, second] = [theirs, mine].map(({ values, bits }) => {
        const known = new Map<string, number>();
        const classes = starts.map((start) =>
          values.map((row) => {
            const angles = row.slice(start, start + 3);
            const key = angles.join();
            if (!known.has(key)) known.set(key, classOf(angles, middle));
            return known.get(key)!;
          }),
        );
        // Each gate together with the next, and together with the other outputs.
        return classes.flatMap((column, i) => [
          column.map((kind, row) => `${kind} ${classes.at(i - 1)![row]}`),
          column.map((kind, row) => `${kind} ${bits[row].join('')}`),
        ]);
      });
      expect(Math.max(...first.map((keys, i) => difference(keys, second[i])))).toBeLessThan(
        MISFIT_LIMIT,
      );
    },
  );

  it('inject each term with the chance of its scaled rate, and report the sign', () => {
    let chances = new Array<number>(128).fill(0).fill(1, 0, 1);
    TERMS.forEach(([letters, qubits, given], term) => {
      const rate = given * SCALE * LOCAL_SCALES[term];
      const masks = qubits.map((qubit, i) => ({ X: 1, Y: 9, Z: 8 })[letters[i]]! << qubit);
      const change = masks.reduce((all, mask) => all | mask, rate < 0 ? 64 : 0);
      const chance = (1 - Math.exp(-2 * Math.abs(rate))) / 2;
      chances = chances.map((p, i, old) => (1 - chance) * p + chance * old[i ^ change]);
    });
    const samples = ours(cases.noise, COUNT);
    expect(samples.outputs).toEqual(['pauli_signs']);
    const outcomes = residues(cases.noise, samples).map((p, i) => p + 64 * samples.bits[i][0]);
    expect(misfit(outcomes, chances)).toBeLessThan(MISFIT_LIMIT);
  });
});
