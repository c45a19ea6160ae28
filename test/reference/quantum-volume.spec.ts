import { writeQasm3 } from '@shotyard/formats';
import { readInlineCircuit } from '@shotyard/programs';
import { expect, it } from 'vitest';
import { heavyOutputs } from '../../libs/programs/src/quantum-volume/heavy-outputs.ts';
import type { QuantumVolumeResult } from '../../libs/programs/src/quantum-volume/schema.ts';
import { readArray, runJob } from '../../libs/programs/src/testing/run-job.ts';
import { runPython } from './sources.ts';

const input = { widths: [2, 3, 4, 5, 9], circuits: 6, shots: 200 };

it("finds Qiskit's heavy outputs for the circuits of the seeds that it reports", async () => {
  const { result, npz } = await runJob<QuantumVolumeResult>({ program: 'quantum-volume', input });
  const cases = result.widths.flatMap((found) =>
    found.seeds.map((seed, index) => {
      const keys = { library: 'quantum-volume', width: found.width, seed };
      return { found, index, circuit: readInlineCircuit(keys, []).circuit };
    }),
  );
  const expected = await runPython<{ heavy: number[]; probability: number }[]>(
    'heavy_outputs.py',
    cases.map(({ circuit }) => writeQasm3(circuit)),
  );
  expect(expected).toHaveLength(30);

  for (const [at, { found, index, circuit }] of cases.entries()) {
    const { heavy, probability } = expected[at];
    const ours = await heavyOutputs(circuit, 1);
    expect([...Array(2 ** found.width).keys()].filter(ours.has)).toEqual(heavy);
    expect(found.idealHeavyProbabilities[index]).toBeCloseTo(probability, 11);

    const { shape, bytes } = readArray(npz, `width${found.width}`);
    const [, shots, size] = shape;
    const outcomes = Array.from({ length: shots }, (_, shot) =>
      Buffer.from(bytes.slice((index * shots + shot) * size).slice(0, size)).readUIntBE(0, size),
    );
    const heavyShots = outcomes.filter((outcome) => heavy.includes(outcome)).length;
    expect(found.heavyProbabilities[index]).toBe(heavyShots / input.shots);
  }
});
