import {
  call,
  evaluateAngle,
  gateMatrix,
  isStandard,
  standardGate,
  type GateCall,
  type Operation,
} from '@shotyard/circuit';
import { fromRows, maxDifference } from '@shotyard/linalg';
import { describe, expect, it } from 'vitest';
import { parseAngleExpression, parseQasm } from './index.ts';
import { anglesOf, oneShot } from './testing/one-shot.ts';

const V2 = 'OPENQASM 2.0; include "qelib1.inc"; ';
const operationsOf = (text: string): readonly Operation[] => parseQasm(text).operations;
const onlyCall = (text: string): GateCall => operationsOf(text)[0] as GateCall;

describe('OpenQASM 2', () => {
  it('numbers qubits and bits in order of declaration, and broadcasts', () => {
    const text = `qreg a[1]; creg m[1]; qreg b[2]; qreg d[2]; creg n[2];
      cx a[0], b; CX d, b; barrier b, a, b[0]; reset b; measure d -> n; measure a[0] -> m[0];`;
    expect(parseQasm(V2 + text)).toEqual({
      numQubits: 5,
      numBits: 3,
      registers: [
        { name: 'm', start: 0, size: 1 },
        { name: 'n', start: 1, size: 2 },
      ],
      parameters: [],
      operations: [
        ...[
          [0, 1],
          [0, 2],
          [3, 1],
          [4, 2],
        ].map((qubits) => call('cx', qubits)),
        { kind: 'barrier', qubits: [1, 2, 0] },
        ...[1, 2].map((qubit) => ({ kind: 'reset', qubit })),
        ...[
          [3, 1],
          [4, 2],
          [0, 0],
        ].map(([qubit, bit]) => ({ kind: 'measure', qubit, bit })),
      ],
    });
  });

  it.each([V2, 'include "qelib1.inc";', ''])('takes ^ for a power after %j', (start) => {
    const text = 'qreg q[1]; U(-2^2, 2^3^2, 1/2 + ln(1)) q[0];';
    expect(anglesOf(start + text)).toEqual([-4, 512, 0.5]);
  });

  it('compares a register wider than a double', () => {
    const text = `qreg q[1]; creg c[70]; measure q[0] -> c[69]; measure q[0] -> c[0];
      if (c == ${2n ** 69n + 1n}) rz(1) q[0]; if (c == ${2n ** 69n}) rz(2) q[0];`;
    expect(anglesOf(V2 + text, [1, 1])).toEqual([1]);
    expect(anglesOf(V2 + text, [1, 0])).toEqual([2]);
  });

  it("prefers the program's definition to the library's", () => {
    const { gate } = onlyCall(
      V2 + 'gate swap a, b { barrier a; cx b, a; } qreg q[2]; swap q[0], q[1];',
    );
    expect(isStandard(gate)).toBe(false);
    expect(gate.definition!()).toEqual([call('cx', [1, 0])]);
  });

  it("lets names be the next version's keywords and constants", () => {
    const text =
      'gate box(tau, angle) in { rz(tau - angle) in; } qreg input[1]; creg x[1]; box(5, 2) input;';
    const { gate, params } = onlyCall(V2 + text);
    expect(evaluateAngle(gate.definition!()[0].params[0], params as number[])).toBe(3);
  });

  it("accepts opaque gates that are not called, and Qiskit's delay", () => {
    const text =
      'opaque magic(a) q; gate g q { magic(1) q; } opaque delay(t) q; qreg q[1]; delay(16) q[0];';
    expect(operationsOf(V2 + text)).toEqual([
      { kind: 'delay', qubits: [0], duration: 16, unit: 'dt' },
    ]);
  });
});

describe('OpenQASM 3', () => {
  it('orders inputs as Qiskit does, wherever they are declared', () => {
    const text =
      'input float z; qubit q; rz(z) q; input angle[32] _w_10_; input float _w_2_; U(_w_10_, _w_2_, z) q;';
    expect(parseQasm(text).parameters).toEqual(['_w_2_', '_w_10_', 'z']);
    expect(anglesOf(text, [], [1, 2, 3])).toEqual([3, 2, 1, 3]);
  });

  it('follows aliases, slices and sets', () => {
    const text =
      'qubit a; qubit[4] q; let r = q[3:-2:0] ++ a; let s = {r[-1], q[0]}; x r; cx s, q[{2, 1}];';
    const qubits = operationsOf(text).map((operation) => (operation as GateCall).qubits);
    expect(qubits).toEqual([[4], [2], [0], [0, 3], [1, 2]]);
  });

  it('numbers physical qubits as they are written', () => {
    expect(parseQasm('bit c; cx $5, $2; c = measure $2;')).toMatchObject({
      numQubits: 6,
      operations: [call('cx', [5, 2]), { kind: 'measure', qubit: 2, bit: 0 }],
    });
  });

  it('reports bit variables, or only the outputs if there are any', () => {
    const start = 'qubit q; bit a = 1; int hidden = measure q; bit[2] b = "10"; { bit local = 1; }';
    expect(oneShot(parseQasm(start)).output).toEqual([1, 0, 1]);
    expect(oneShot(parseQasm(`${start} output int[3] n; n = hidden - 3;`), [1]).output).toEqual([
      0, 1, 1,
    ]);
  });

  it('reads delays, and the contents of boxes', () => {
    const text = 'qubit[2] q; duration d = 2 * 1.5µs; box[1ms] { delay[d] q[1]; } delay[8dt];';
    expect(operationsOf(text)).toEqual([
      { kind: 'delay', qubits: [1], duration: 3e-6, unit: 's' },
      { kind: 'delay', qubits: [0, 1], duration: 8, unit: 'dt' },
    ]);
  });

  it('applies modifiers from the name outwards, with the first control first', () => {
    const { gate } = onlyCall(
      'qubit[3] q; negctrl @ ctrl @ inv @ pow(1 / 2) @ z q[0], q[1], q[2];',
    );
    const entry = (row: number, col: number): number | [number, number] =>
      row !== col ? 0 : row === 0b110 ? [0, -1] : 1;
    const indices = [0, 1, 2, 3, 4, 5, 6, 7];
    const expected = fromRows(indices.map((row) => indices.map((col) => entry(row, col))));
    expect(maxDifference(gateMatrix(gate, []), expected)).toBeLessThan(1e-15);
    expect(onlyCall('qubit q; ctrl @ gphase(2) q;')).toEqual(call('p', [0], [2]));
  });

  it('unrolls loops and constants in a gate', () => {
    const { gate } = onlyCall(
      'const int n = 2; gate g a { for int i in [1:n] rz(i) a; } qubit q; g q;',
    );
    expect(gate.definition!()).toEqual([call('rz', [0], [1]), call('rz', [0], [2])]);
  });

  it("knows Qiskit's definition of rzz for the standard gate", () => {
    const text = 'gate rzz(t) a, b { cx a, b; rz(t) b; cx a, b; } qubit[2] q; rzz(1) q[0], q[1];';
    expect(onlyCall(text).gate).toBe(standardGate('rzz'));
    expect(isStandard(onlyCall(text.replace('rz(t)', 'rz(-t)')).gate)).toBe(false);
  });

  it('keeps names that JavaScript objects have', () => {
    const text =
      'input float __proto__; gate toString a { x a; } qubit valueOf; bit constructor; toString valueOf;';
    expect(parseQasm(text)).toMatchObject({
      parameters: ['__proto__'],
      registers: [{ name: 'constructor' }],
    });
  });
});

it.each(['\n', '\r\n', '\r'])('reads text as people save it, with %j between lines', (newline) => {
  const lines = [
    '\ufeff// Schrödinger 😀',
    'OPENQASM 3.0;',
    'qubit\u00a0量子; /* é',
    '*/ rz(π / 2) 量子; // ü',
    'rx(τ) 量子;',
  ];
  expect(parseQasm(lines.join(newline))).toEqual(parseQasm('qubit q; rz(pi / 2) q; rx(2 * pi) q;'));
});

it('reads one angle, with its free names', () => {
  const angle = parseAngleExpression('angle^2 / 4 - lambda * pi', (name) =>
    ['lambda', 'angle'].indexOf(name),
  );
  expect(evaluateAngle(angle, [2, 3])).toBe(2.25 - 2 * Math.PI);
  expect(() => parseAngleExpression('1 2', () => 0)).toThrow('Expected an operator');
});
