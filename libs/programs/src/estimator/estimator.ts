import type { Program } from '../program.ts';
import { truncationColumn } from '../results/truncation.ts';
import { mitigated } from './cancellation/mitigated.ts';
import type { Procedure } from './procedure.ts';
import { readPubs } from './read-pubs.ts';
import {
  example,
  inputSchema,
  resultSchema,
  type EstimatorInput,
  type EstimatorResult,
} from './schema.ts';
import { unmitigated } from './unmitigated.ts';

function* tableRows({ pubs }: EstimatorResult): Generator<number[]> {
  const truncation = truncationColumn(pubs);
  for (const [pub, { evs, stds, biasBounds, samplingCosts }] of pubs.entries()) {
    for (const [index, ev] of evs.entries()) {
      const mitigation = biasBounds ? [biasBounds[index], samplingCosts![index]] : [];
      yield [pub, index, ev, stds[index], ...mitigation, ...truncation.cells(pub, index)];
    }
  }
}

export const estimator: Program<EstimatorInput, Procedure, unknown, unknown, EstimatorResult> = {
  name: 'estimator',
  description: "Gives expectation values, exact or from shots, as Qiskit's EstimatorV2 does.",
  input: inputSchema,
  result: resultSchema,
  example,

  prepare(input, job) {
    const pubs = readPubs(input, job);
    return input.mitigation ? mitigated(pubs, input.mitigation, job) : unmitigated(pubs, job);
  },

  plan: (procedure) => procedure.plan(),
  run: (procedure, task, context) => procedure.run(task, context),
  reduce: (procedure, stages) => procedure.reduce(stages),

  table: (result) => ({
    columns: [
      ...['pub', 'index', 'ev', 'std'],
      ...(result.pubs[0].biasBounds ? ['biasBound', 'samplingCost'] : []),
      ...truncationColumn(result.pubs).names,
    ],
    rows: { [Symbol.iterator]: () => tableRows(result) },
  }),
};
