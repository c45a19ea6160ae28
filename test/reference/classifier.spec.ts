import { BUILT_IN_BACKENDS } from '@shotyard/engines';
import { RandomStream } from '@shotyard/linalg';
import { expect, it } from 'vitest';
import type { ClassifierResult, Label } from '../../libs/programs/src/classifier/schema.ts';
import { qasm, runJob } from '../../libs/programs/src/testing/run-job.ts';
import { runPython } from './sources.ts';

interface Case {
  readonly width: number;
  readonly names: readonly Label[];
  readonly backend?: string;
  readonly keys: { penalty: number; codeSize: number; featureMap?: string; shots?: number };
}

const featureMap = qasm(
  3,
  `input float a; input float b; gate mix(t) u, v { ry(t) u; cx u, v; s v; }
   h q; mix(a * b) q[2], q[0]; crx(a) q[0], q[1]; U(b, a, 0.3) q[1]; ccx q[1], q[2], q[0]; rz(b) q[0];`,
);
const CASES: Case[] = [
  { width: 3, names: ['b', 'a', '10', '9'], keys: { penalty: 1, codeSize: 4 } },
  { width: 2, names: [10, 9, -1, 2, 3], keys: { penalty: 30, codeSize: 1.5, featureMap } },
  { width: 2, names: [0, 1, 2], backend: 'mps', keys: { penalty: 5, codeSize: 2, featureMap } },
  { width: 2, names: ['no', 'yes'], keys: { penalty: 0.05, codeSize: 1 } },
  { width: 2, names: [0, 1, 2], keys: { penalty: 3, codeSize: 3, shots: 200 } },
];
const [TRAIN, TEST] = [40, 25];

const largestGap = (left: readonly number[], right: readonly number[]): number =>
  left.length === right.length ? Math.max(...left.map((x, i) => Math.abs(x - right[i]))) : Infinity;

it("has Qiskit's overlaps, and scikit-learn's predictions", async () => {
  const random = new RandomStream(5);
  const runs = [];
  for (const { width, names, backend, keys } of CASES) {
    const rows = Array.from({ length: TRAIN + TEST }, () =>
      Array.from({ length: width }, () => 2 + 1.5 * random.uniform()),
    );
    const labels = rows.map(([x]) => names[Math.floor(((x - 2) / 1.5) * names.length)]);
    const train = { features: rows.slice(0, TRAIN), labels: labels.slice(0, TRAIN) };
    const test = { features: rows.slice(TRAIN), labels: labels.slice(TRAIN) };
    const job = { program: 'classifier', backend, input: { train, test, ...keys } };
    const { result } = await runJob<ClassifierResult>(job, { backends: BUILT_IN_BACKENDS });
    const given = { kernel: result.kernel.values, codeBook: result.codeBook.values };
    runs.push({ result, test, question: { ...keys, ...given, rows, labels: train.labels } });
  }
  const answers = await runPython<
    { overlaps: number[]; decisions: number[]; predictions: Label[] }[]
  >(
    'kernel_classifier.py',
    runs.map(({ question }) => question),
  );

  runs.forEach(({ result: { kernel, test: found }, test }, i) => {
    const { overlaps, decisions, predictions } = answers[i];
    // Five times the largest standard error that an entry can have.
    const allowed = kernel.shots ? 2.5 / Math.sqrt(kernel.shots) : 1e-10;
    expect(largestGap(kernel.values, overlaps)).toBeLessThan(allowed);
    // LIBSVM keeps the kernel in single precision.
    expect(largestGap(found!.decisions, decisions)).toBeLessThan(1e-4);
    expect(found!.predictions).toEqual(predictions);
    const right = predictions.filter((label, row) => label === test.labels[row]);
    expect(found!.accuracy).toBe(right.length / TEST);
  });
});
