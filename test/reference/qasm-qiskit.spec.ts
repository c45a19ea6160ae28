import { globSync, readFileSync } from 'node:fs';
import {
  customGate,
  forwardTo,
  GATE_ALIASES,
  gateMatrix,
  matrixGate,
  STANDARD_GATES,
  standardGate,
  type Circuit,
  type GateCall,
  type Operation,
} from '@shotyard/circuit';
import { parseQasm, writeQasm3 } from '@shotyard/formats';
import { adjoint, maxDifference, multiply, type Matrix } from '@shotyard/linalg';
import { expect, it } from 'vitest';
import { sampleOutputs } from './sample-outputs.ts';
import { runPython, sharedData } from './sources.ts';

type Row = [name: string, operands: readonly number[], values: readonly unknown[]];

const VALUES = Array.from({ length: 13 }, (_, i) => 0.3 + Math.sin(i + 1));

function operatorOf({ numQubits, parameters, operations }: Circuit): Matrix {
  const calls = operations.filter((operation): operation is GateCall => operation.kind === 'gate');
  return gateMatrix(customGate('all', numQubits, parameters.length, calls), VALUES);
}

const like = (shape: Matrix, data: number[]): Matrix => ({
  ...shape,
  data: Float64Array.from(data),
});

function rowsOf(operation: Operation): Row[] {
  const { kind } = operation;
  if (kind === 'gate') return [[operation.gate.name, operation.qubits, operation.params]];
  if (kind === 'measure') return [[kind, [operation.qubit, operation.bit], []]];
  if (kind === 'reset') return [[kind, [operation.qubit], []]];
  if (kind === 'barrier') return [[kind, operation.qubits, []]];
  if (kind === 'if' && operation.condition.kind === 'binary') {
    const { left, operator, right } = operation.condition;
    if (left.kind === 'bits' && operator === '==' && right.kind === 'constant') {
      return [[kind, left.bits, [Number(right.value)]], ...operation.then.flatMap(rowsOf)];
    }
  }
  throw new Error(`OpenQASM 2 has no such "${kind}".`);
}

it('reads each QASMBench file to the operations, or the faulty line, that Qiskit does', async () => {
  const files = globSync(sharedData('qasmbench', '*/*.qasm')).sort();
  const answers = await runPython<{ line?: number }[]>('qasm_read.py', { files });
  expect(answers).toHaveLength(61);
  expect(answers.flatMap(({ line }) => line ?? [])).toEqual([225, 2286]);
  files.forEach((file, i) => {
    const read = (): Circuit => parseQasm(readFileSync(file, 'utf8'));
    if (answers[i].line) return expect(read).toThrow(expect.objectContaining(answers[i]));
    const { numQubits, registers, operations } = read();
    const ours = {
      numQubits,
      registers: registers.map(({ name, size }) => [name, size]),
      operations: operations.flatMap(rowsOf),
    };
    expect(JSON.stringify(ours) === JSON.stringify(answers[i]), file).toBe(true);
  });
});

it("has the gates of Qiskit's extended qelib1.inc, and its arithmetic", async () => {
  const names =
    `U CX u3 u2 u1 cx id u0 u p x y z h s sdg t tdg rx ry rz sx sxdg cz cy swap ch ccx cswap
    crx cry crz cu1 cp cu3 csx cu rxx rzz rccx rc3x c3x c3sqrtx c4x`.split(/\s+/);
  const angles = [
    '2',
    '-2^2 / 3 + 2^-1',
    'sqrt(2) * ln(3) - cos(pi / 5)',
    '2^3^0.5 + exp(tan(.1))',
  ];
  const texts = names.map((name) => {
    const { numParams, numQubits } = STANDARD_GATES.get(GATE_ALIASES.get(name) ?? name)!;
    const operands = ['q[3]', 'q[0]', 'q[4]', 'q[1]', 'q[2]'].slice(0, numQubits);
    return `OPENQASM 2.0; include "qelib1.inc"; qreg q[5]; ${name}(${angles.slice(0, numParams)}) ${operands};`;
  });
  const operators = await runPython<number[][]>('qasm_read.py', { texts, values: [] });
  texts.forEach((text, i) => {
    const ours = operatorOf(parseQasm(text));
    expect(maxDifference(ours, like(ours, operators[i])), text).toBeLessThan(1e-13);
  });
});

it('reads what Qiskit exports', async () => {
  const { unitary, dynamic } = await runPython<{
    unitary: { text: string; operator: number[] }[];
    dynamic: { text: string; bits: string }[];
  }>('qasm_export.py', VALUES);
  expect([unitary.length, dynamic.length]).toEqual([20, 9]);
  for (const { text, operator } of unitary) {
    const ours = operatorOf(parseQasm(text));
    // The exporter leaves out global phases, so the quotient is a phase times the identity.
    const { data, rows } = multiply(adjoint(ours), like(ours, operator));
    for (let i = 0; i < rows; i++) {
      const at = 2 * i * (rows + 1);
      expect(Math.hypot(data[at] - data[0], data[at + 1] - data[1]), text).toBeLessThan(1e-10);
    }
    expect(Math.hypot(data[0], data[1]), text).toBeCloseTo(1, 12);
  }
  for (const { text, bits } of dynamic) {
    expect(await sampleOutputs(parseQasm(text), 1), text).toEqual([parseInt(bits, 2)]);
  }
});

/** Each gate of the table under the modifiers, with free parameters or with numbers past 2 pi. */
function modifiedTable(modifiers: string, controls: number, angles: string[]): Circuit {
  const calls = [...STANDARD_GATES.values()].flatMap(({ name, numQubits, numParams }, i) => {
    if (numQubits === 0 || numQubits + controls > 3) return [];
    const qubits = Array.from({ length: numQubits + controls }, (_, k) => `q[${(i + k) % 3}]`);
    return `${modifiers} ${name}(${angles.slice(0, numParams)}) ${qubits};`;
  });
  return parseQasm(`input float b; input float a; qubit[3] q; ${calls.join(' ')}`);
}

it('writes what Qiskit reads to the same operator, phase included', async () => {
  const free = ['a / 3', '1 - b', '-(a - b * 2)', '1 / 2'];
  const fixed = ['7.1', '-4', '1e-3', '2'];
  const twelve = Array.from({ length: 12 }, (_, i) => `_w_${i}_`);
  const circuits: Circuit[] = [
    {
      numQubits: 5,
      numBits: 0,
      registers: [],
      parameters: ['a b', 'a_b', 'pi', 'x'],
      operations: [
        ...[...STANDARD_GATES.values()].map(forwardTo),
        forwardTo(matrixGate(standardGate('rz').matrix!([0.7]))),
      ],
    },
    modifiedTable('inv @', 0, free),
    modifiedTable('pow(-3) @', 0, free),
    modifiedTable('ctrl @', 1, free),
    modifiedTable('negctrl @ ctrl @ inv @', 2, free),
    modifiedTable('pow(0.3) @', 0, fixed),
    modifiedTable('negctrl @ inv @ pow(1.5) @', 1, fixed),
    parseQasm(`${twelve.map((name) => `input float ${name};`).join(' ')}
      gate turn(t) { gphase(t); }
      gate q0(${twelve}) a { turn(_w_3_); ${twelve.map((name) => `h a; rz(${name}) a;`).join(' ')} }
      gate h(t) a { q0(t, ${twelve.slice(1).map((_, i) => i)}) a; }
      qubit[2] q; bit x; q0(${twelve.toReversed()}) q[1]; ctrl @ h(_w_10_) q[1], q[0]; turn(2);
      negctrl @ gphase(_w_2_) q[0]; ctrl(2) @ inv @ gphase(1) q[0], q[1]; pow(0.3) @ gphase(7);`),
  ];
  const texts = circuits.map(writeQasm3);
  const operators = await runPython<number[][]>('qasm_read.py', { texts, values: VALUES });
  circuits.forEach((circuit, i) => {
    const ours = operatorOf(circuit);
    expect(maxDifference(ours, like(ours, operators[i])), texts[i]).toBeLessThan(1e-9);
  });
});

it('writes control flow that Qiskit reads', async () => {
  const text = `qubit[2] q; bit[2] c; bit f; c = measure q;
    if (c == 2) { x q[0]; } else { reset q[1]; }
    while (!f) { f = measure q[0]; if (c[1]) continue; barrier q; }
    if (c[0] == 1) delay[16dt] q[0]; delay[2us] q[1];`;
  const [outline] = await runPython<string[][]>('qasm_read.py', {
    outlines: [writeQasm3(parseQasm(text))],
  });
  expect(outline.join('; ')).toBe(
    'measure; measure; if_else c 2; x; end; reset; end; ' +
      'while_loop 2 0; measure; if_else 1 1; continue_loop; end; barrier; end; ' +
      'if_else 0 1; delay 16 dt; end; delay 2e-06 s',
  );
});
