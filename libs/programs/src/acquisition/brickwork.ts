import { parameter } from '@shotyard/circuit';
import { brickCalls, bricks, brickworkAngles } from '@shotyard/datasets';
import { joinRuns } from '../execution/shots.ts';
import { truncationsOf } from '../results/truncation.ts';
import { measuredAfter, recordOutcomes, type Instrument, type Specimen } from './instrument.ts';

/** Stands for a random angle in a quote: it is no multiple of pi / 2. */
const SOME_ANGLE = 1;

/** One circuit with the bricks' angles as further parameters, and a row for each setting. */
export function brickwork(specimen: Specimen, depth: number, shots: number): Instrument {
  const { circuit: body, qubits } = specimen;
  const own = body.parameters.length;
  const angles = brickworkAngles(qubits.length, depth);
  const gates = bricks(qubits.length, depth).flatMap((brick) =>
    brickCalls(
      brick.qubits.map((position) => qubits[position]),
      (i) => parameter(own + brick.firstAngle + i),
    ),
  );
  const parameters = body.parameters.concat(Array.from({ length: angles }, (_, i) => `_brick${i}`));
  const circuit = measuredAfter({ ...body, parameters }, gates, specimen);
  const rowOf = (values: Float64Array): Float64Array => {
    const row = new Float64Array(own + angles).fill(SOME_ANGLE);
    row.set(values);
    return row;
  };
  function* someRows(): Generator<Float64Array> {
    for (const values of specimen.values()) yield rowOf(values);
  }
  return {
    settingBytes: 500 + 16 * (own + angles),
    on(executor, settings) {
      const execution = executor.sampling(circuit, shots, someRows);
      if ('refused' in execution) return execution;
      return {
        quote: {
          ...execution.quote,
          seconds: execution.quote.seconds * settings,
          mostParts: undefined,
        },
        async measure(block, { values, random, threads }) {
          const rows = Array.from({ length: block.settings }, (_, setting) => {
            const row = rowOf(values);
            row.set(block.numbers.subarray(setting * angles, (setting + 1) * angles), own);
            return { values: row, shots, random: random.fork('setting', setting) };
          });
          const answers = await execution.run(rows, threads);
          recordOutcomes(block, joinRuns(answers, [answers.length])[0]);
          return truncationsOf(answers);
        },
      };
    },
  };
}
