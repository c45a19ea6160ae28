import { outputBits, splitFinalMeasurements, type Circuit } from '@shotyard/circuit';
import type { Request, SampleRow, Shots } from '../backend.ts';
import { emptyShots } from '../shots.ts';
import { Branches } from './branches.ts';
import { Z } from './clifford/turn.ts';
import { compileFrames, forEachValues } from './compile/compile.ts';
import { FrameSampler } from './frames.ts';
import type { Kernels } from './kernels/kernels.ts';
import { Tableau } from './tableau.ts';

type Sampler = (row: SampleRow) => Shots;

function onBranches(kernels: Kernels, circuit: Circuit): Sampler {
  const { body, measurements } = splitFinalMeasurements(circuit);
  const branches = new Branches(kernels, body);
  const qubits = measurements.map(({ qubit }) => qubit);
  const reading = { qubits, letters: qubits.map(() => Z) };
  const outputs = outputBits(circuit);
  const stride = Math.ceil(outputs.length / 8);
  return (row) => {
    const shots = emptyShots(row.shots, outputs.length);
    branches.walk({ ...row, qubits }, (state, bits, numbers) => {
      const draw = state.sampler(reading, row.random);
      for (const shot of numbers) {
        const outcomes = draw();
        for (let i = 0; i < measurements.length; i++) {
          const { bit, flips } = measurements[i];
          bits[bit] = outcomes[i];
          if (flips && row.random.uniform() < flips[outcomes[i]]) bits[bit] ^= 1;
        }
        for (let i = 0; i < outputs.length; i++) {
          shots.data[shot * stride + (i >> 3)] |= bits[outputs[i]] << (i & 7);
        }
      }
    });
    return shots;
  };
}

export function sample(kernels: Kernels, request: Request<unknown, SampleRow>): Shots[] {
  const { circuit, rows, threads } = request;
  const bits = outputBits(circuit);
  let slowly: Sampler | undefined;
  const samplerFor = forEachValues(circuit, (values): Sampler => {
    const program = slowly ? undefined : compileFrames(circuit, values);
    if (!program) return (slowly ??= onBranches(kernels, circuit));
    const reference = new Tableau(kernels, program.qubits.numbers.count / 2).runToEnd(program.code);
    const frames = new FrameSampler(kernels, program, reference);
    const outputs = new Int32Array(bits.map((bit) => program.bits.reading(bit)));
    return ({ shots, random }) => frames.draw({ outputs, shots, random, threads });
  });
  return rows.map((row) => samplerFor(row.values)(row));
}
