import type { Program } from '../program.ts';
import { truncationColumn } from '../results/truncation.ts';
import { mitigated } from './cancellation/mitigated.ts';
import { readCancellation, readMethods } from './methods.ts';
import { corrected } from './mitigation/corrected.ts';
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

function* tableRows({ pubs }: EstimatorResult): Generator<(number | string)[]> {
  const truncation = truncationColumn(pubs);
  for (const [
    pub,
    { evs, stds, biasBounds, samplingCosts, extrapolators, misfits },
  ] of pubs.entries()) {
    for (const [index, ev] of evs.entries()) {
      const mitigation = biasBounds ? [biasBounds[index], samplingCosts![index]] : [];
      const fit = extrapolators ? [extrapolators[index], misfits![index]] : [];
      yield [pub, index, ev, stds[index], ...mitigation, ...fit, ...truncation.cells(pub, index)];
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
    if (!input.mitigation) return unmitigated(pubs, job);
    return input.mitigation.type === 'pec'
      ? mitigated(pubs, readCancellation(input.mitigation), job)
      : corrected(pubs, readMethods(input.mitigation), job);
  },

  plan: (procedure) => procedure.plan(),
  run: (procedure, task, context) => procedure.run(task, context),
  reduce: (procedure, stages) => procedure.reduce(stages),

  table: (result) => ({
    columns: [
      ...['pub', 'index', 'ev', 'std'],
      ...(result.pubs[0].biasBounds ? ['biasBound', 'samplingCost'] : []),
      ...(result.pubs[0].extrapolators ? ['extrapolator', 'misfit'] : []),
      ...truncationColumn(result.pubs).names,
    ],
    rows: { [Symbol.iterator]: () => tableRows(result) },
  }),
};
