import {
  call,
  controlled,
  customGate,
  forwardTo,
  gateMatrix,
  inverted,
  matrixGate,
  powered,
  standardGate,
  UnsupportedGate,
  type Gate,
  type GateCall,
} from '@shotyard/circuit';
import { identity, kronecker, multiply, RandomStream, upTo, type Matrix } from '@shotyard/linalg';
import { describe, expect, it } from 'vitest';
import { phaseByCounting } from './controlled-phase.ts';
import { distanceUpToPhase, expandWide, prepareState } from './index.ts';
import { evolved, probeState } from './probe.ts';
import { cxCount, gaussians, haarUnitary, matrixOf } from './testing/unitaries.ts';

const random = new RandomStream('wide gates');
const under = (count: number, gate: Gate | string): Gate =>
  controlled(typeof gate === 'string' ? standardGate(gate) : gate, new Array<1>(count).fill(1));

/** Expands the gate, on qubits out of order and with symbolic angles if it has any. */
function checked(gate: Gate, bound = 1e-11, isSymbolic = gate.numParams > 0): GateCall[] {
  const values = [4.37, -1.21, 2.63].slice(0, gate.numParams);
  const qubits = upTo(gate.numQubits).map((qubit) => (qubit + 1) % gate.numQubits);
  const calls = expandWide(call(gate, qubits, isSymbolic ? forwardTo(gate).params : values));
  expect(calls.every((step) => [1, 2].includes(step.qubits.length))).toBe(true);
  const probe = probeState(gate.numQubits);
  const made = evolved(probe, [
    call(customGate('all', qubits.length, values.length, calls), upTo(qubits.length), values),
  ]);
  expect(distanceUpToPhase(made, evolved(probe, [call(gate, qubits, values)]))).toBeLessThan(bound);
  return calls;
}

describe('unitaries', () => {
  it.each([
    [3, 19],
    [4, 95],
    [5, 423],
  ])('writes a random one on %i qubits with %i CX', (numQubits, count) => {
    expect(cxCount(checked(matrixGate(haarUnitary(2 ** numQubits, random))))).toBe(count);
  });

  it('agrees with the whole matrix, not only on a probe', () => {
    const matrix = haarUnitary(8, random);
    const { data } = matrixOf(3, expandWide(call(matrixGate(matrix), [0, 1, 2])));
    expect(distanceUpToPhase(data, matrix.data)).toBeLessThan(1e-12);
  });

  it('copes with singular blocks and equal eigenvalues, and with what is near them', () => {
    const named = (name: string): Matrix => gateMatrix(standardGate(name), []);
    const matrices = [
      ...['ccx', 'cswap', 'ccz', 'c3x', 'rcccx'].map(named),
      identity(8),
      kronecker(named('x'), haarUnitary(4, random)),
      kronecker(named('swap'), named('iswap')),
      ['h', 'h', 'h'].map(named).reduce(kronecker),
    ];
    for (const matrix of matrices) {
      checked(matrixGate(matrix));
      const numQubits = Math.log2(matrix.rows);
      for (const angle of [1e-4, 1e-7, 1e-10, 1e-13]) {
        const nudge = [call('rxx', [0, numQubits - 1], [angle]), call('ry', [1], [2 * angle])];
        checked(matrixGate(multiply(matrix, matrixOf(numQubits, nudge))), 2e-8);
      }
    }
  });

  it('spends nothing on an idle top qubit, and little on a diagonal', () => {
    expect(cxCount(checked(matrixGate(kronecker(identity(4), haarUnitary(4, random)))))).toBe(3);
    expect(cxCount(checked(matrixGate(gateMatrix(standardGate('ccz'), []))))).toBe(6);
  });

  it('refuses what is too wide, or not yet a matrix', () => {
    expect(() => expandWide(forwardTo(matrixGate(identity(512))))).toThrow(
      'on 9 qubits; at most 8',
    );
    const root = powered(standardGate('rzz'), 0.3);
    expect(() => expandWide(forwardTo(under(1, root)))).toThrow(UnsupportedGate);
  });
});

describe('controlled gates', () => {
  it('flips under any number of controls', () => {
    const counts = upTo(8).map((extra) => cxCount(checked(under(2 + extra, 'x'))));
    expect(counts).toEqual([6, 14, 30, 54, 86, 134, 198, 278]);
  });

  it('counts on halves of many controls, with a number of CX that is linear in them', () => {
    expect(cxCount(checked(under(10, 'x')))).toBe(358);
    checked(under(11, 'p'));
    for (const count of [14, 23, 51]) {
      expect(cxCount(expandWide(forwardTo(under(count, 'x'))))).toBeLessThan(60 * count);
    }
  });

  it.each([2, 4])('counts on %i qubits with as many borrowed', (count) => {
    const [own, borrowed] = [upTo(count), upTo(2 * count).slice(count)];
    const probe = probeState(2 * count);
    const expected = evolved(probe, [call(under(count - 1, 'p'), own, [0.7])]);
    const made = evolved(probe, phaseByCounting(own, 0.7, borrowed));
    expect(distanceUpToPhase(made, expected)).toBeLessThan(1e-13);
  });

  it('rotates with a number of CX that is linear in the controls', () => {
    expect(cxCount(checked(under(5, 'ry')))).toBe(24);
    expect(cxCount(checked(under(7, 'rx'), 1e-11, false))).toBe(48);
    expect(cxCount(checked(under(13, 'rz')))).toBe(152);
    expect(cxCount(expandWide(forwardTo(under(100, 'rz'))))).toBe(16 * 100 - 48);
  });

  it('borrows the idle qubits of the gate around it', () => {
    const inner = call(under(8, 'rz'), [9, 1, 7, 3, 4, 0, 12, 14, 5], [0.8]);
    expect(cxCount(checked(customGate('outer', 15, 0, [inner])))).toBe(8 * 8 - 6);
  });

  it('takes open controls, adjoints, powers and matrices', () => {
    const matrices = [2, 4, 8].map((size) => matrixGate(haarUnitary(size, random)));
    const named = ['h', 'z', 'u', 'p', 'rz', 'swap', 'rzz', 'gphase'].map(standardGate);
    for (const base of [...named, ...matrices, powered(standardGate('iswap'), 0.5)]) {
      const gate = controlled(base, [1, 0, 1]);
      checked(gate);
      checked(inverted(gate), 1e-11, false);
    }
    checked(under(3, 'rz'), 1e-11, false);
    checked(under(3, matrixGate(standardGate('rz').matrix!([2 * Math.PI]))));
  });
});

describe('states', () => {
  function prepared(numQubits: number, indices: readonly number[], values?: Float64Array): number {
    const parts = values ?? gaussians(2 * indices.length, random);
    const length = Math.hypot(...parts);
    const state = new Float64Array(2 << numQubits);
    indices.forEach((index, k) => {
      state.set([parts[2 * k] / length, parts[2 * k + 1] / length], 2 * index);
    });
    const calls = prepareState(state);
    const made = evolved(new Float64Array(state.length).fill(1, 0, 1), calls);
    expect(distanceUpToPhase(made, state)).toBeLessThan(1e-12);
    return cxCount(calls);
  }

  it.each([1, 2, 3, 7])('prepares a dense one of %i qubits', (numQubits) => {
    expect(prepared(numQubits, upTo(2 ** numQubits))).toBe(2 ** numQubits - numQubits - 1);
  });

  it('prepares products and sparse ones cheaply', () => {
    const factors = upTo(5).map(() => ({ rows: 2, cols: 1, data: gaussians(4, random) }));
    expect(prepared(5, upTo(32), factors.reduce(kronecker).data)).toBe(0);
    expect(prepared(6, [37])).toBe(0);
    expect(prepared(13, [5, 2 ** 13 - 6])).toBe(12);
    const singles = upTo(10).map((qubit) => 2 ** qubit);
    expect(prepared(10, singles)).toBeLessThan(30);
    const scattered = new Set(upTo(20).map(() => random.integer(1024)));
    expect(prepared(10, [...scattered])).toBeLessThan(20 * 10);
    prepared(4, [0, 3, 5, 6, 7, 12, 15]);
  });

  it('refuses what is no state', () => {
    expect(() => prepareState(new Float64Array(6))).toThrow('not 3');
    expect(() => prepareState(Float64Array.of(1, 0, 1, 0))).toThrow('length 1');
  });
});
