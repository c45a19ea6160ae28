import { bind, customGate, gateMatrix, type Circuit, type GateCall } from '@shotyard/circuit';
import { parseQasm, UnwritableCircuit, writeQasm3 } from '@shotyard/formats';
import { readQpy } from '@shotyard/programs';
import { describe, expect, it } from 'vitest';
import { refusalOf, runJob } from '../../libs/programs/src/testing/run-job.ts';
import { runPython } from './sources.ts';

/** In base64, by QPY version. */
type Files = Record<string, string>;

interface Case {
  readonly name: string;
  readonly files: Files;
  readonly parameters: string[];
}

interface ExactCase extends Case {
  readonly values: number[];
  /** Interleaved: the unitary, or the state that it makes of |0...0>. */
  readonly entries: number[];
  readonly observable: Record<string, number>;
  readonly mean: number;
}

const qiskit = await runPython<{
  exact: ExactCase[];
  dynamic: (Case & { outcome: string })[];
  refused: { message: string; files: Files }[];
  wide: { files: Files; values: number[]; labels: string[]; means: number[] };
  several: Files;
}>('qpy_circuits.py');

/** Qiskit's own synthesis of a controlled unitary is no closer. */
const TOLERANCE = 1e-9;

const read = (file: string): Circuit => readQpy(Buffer.from(file, 'base64'))[0].circuit;

/** The largest difference of an entry, once the global phases agree. */
function distance(circuit: Circuit, { values, entries }: ExactCase): number {
  const calls = bind(circuit, values).operations.filter(({ kind }) => kind !== 'barrier');
  const { data, rows } = gateMatrix(customGate('', circuit.numQubits, 0, calls as GateCall[]), []);
  const ours = entries.length === data.length ? data : data.filter((_, at) => at % (2 * rows) < 2);
  let [re, im] = [0, 0];
  for (let at = 0; at < ours.length; at += 2) {
    re += ours[at] * entries[at] + ours[at + 1] * entries[at + 1];
    im += ours[at] * entries[at + 1] - ours[at + 1] * entries[at];
  }
  const [cos, sin] = [re / Math.hypot(re, im), im / Math.hypot(re, im)];
  let largest = 0;
  for (let at = 0; at < ours.length; at += 2) {
    const [a, b] = [ours[at], ours[at + 1]];
    const gap = Math.hypot(cos * a - sin * b - entries[at], sin * a + cos * b - entries[at + 1]);
    largest = Math.max(largest, gap);
  }
  return largest;
}

describe.each(qiskit.exact)('$name', (given) => {
  const { files, parameters, values, observable, mean } = given;

  it("has Qiskit's parameters and operator in every version", () => {
    expect(Object.keys(files)).toEqual(expect.arrayContaining(['17', '18']));
    for (const [version, file] of Object.entries(files)) {
      expect(read(file).parameters, version).toEqual(parameters);
      expect(distance(read(file), given), version).toBeLessThan(TOLERANCE);
    }
  });

  it("gives the reference estimator's value", async () => {
    const pub = { circuit: { qpy: files[17] }, observables: observable, parameters: values };
    const job = { program: 'estimator', input: { pubs: [pub] } };
    const { result } = await runJob<{ pubs: { evs: number[] }[] }>(job);
    expect(Math.abs(result.pubs[0].evs[0] - mean)).toBeLessThan(TOLERANCE);
  });

  it('is exported as OpenQASM 3, unless it has a matrix', () => {
    let text;
    try {
      text = writeQasm3(read(files[18]));
    } catch (error) {
      expect(error).toBeInstanceOf(UnwritableCircuit);
      expect((error as Error).message).toContain('known only by its matrix');
      return;
    }
    expect(distance(parseQasm(text), given)).toBeLessThan(TOLERANCE);
  });
});

it.each(qiskit.dynamic)('runs $name', async ({ files, parameters, outcome }) => {
  expect(Object.keys(files)).toEqual(expect.arrayContaining(['17', '18']));
  for (const [version, file] of Object.entries(files)) {
    expect(read(file).parameters, version).toEqual(parameters);
    for (const circuit of [{ qpy: file }, writeQasm3(read(file))]) {
      const pub = { circuit, parameters: parameters.map(() => 0.3), shots: 8 };
      const job = { program: 'sampler', input: { pubs: [pub] } };
      const { result } = await runJob<{ pubs: { counts: object[] }[] }>(job);
      expect(result.pubs[0].counts, version).toEqual([{ [outcome]: 8 }]);
    }
  }
});

it('runs a wide evolution by its own product formula, and warns of it', async () => {
  const { files, values, labels, means } = qiskit.wide;
  for (const qpy of [files[13], files[18]]) {
    const pub = { circuit: { qpy }, observables: labels, parameters: values };
    const job = { program: 'estimator', input: { pubs: [pub] } };
    const { result } = await runJob<{ pubs: { evs: number[] }[] }>(job);
    expect(result.pubs[0].evs).toEqual(means.map((mean) => expect.closeTo(mean, 9)));
    const { warnings } = readQpy(Buffer.from(qpy, 'base64'))[0].reading;
    expect(warnings).toContainEqual(expect.stringContaining('product formula (order 4, reps 2)'));
  }
});

it.each(qiskit.refused)('refuses with: $message', ({ message, files }) => {
  expect(files).toHaveProperty('17');
  for (const qpy of Object.values(files)) {
    const problem = refusalOf({ program: 'sampler', input: { pubs: [{ circuit: { qpy } }] } });
    expect(problem?.path).toBe('input.pubs[0].circuit');
    expect(problem?.message).toMatch(new RegExp(message));
  }
});

it.each(Object.entries(qiskit.several))('finds the circuit after a layout in QPY %s', (_, file) => {
  const [, second] = readQpy(Buffer.from(file, 'base64'));
  const given = qiskit.exact.find(({ name }) => name === 'expressions')!;
  expect(distance(second.circuit, given)).toBeLessThan(TOLERANCE);
  expect(distance(read(second.source().qpy), given)).toBeLessThan(TOLERANCE);
});
