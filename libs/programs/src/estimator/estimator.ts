import { InputError } from '@shotyard/contracts';
import type { Program } from '../program.ts';
import { truncationColumn } from '../results/truncation.ts';
import { mitigated } from './cancellation/mitigated.ts';
import { withGradients } from './gradients/gradients.ts';
import { gradientColumns } from './gradients/table.ts';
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
  const gradients = gradientColumns(pubs);
  for (const [
    pub,
    { evs, stds, biasBounds, samplingCosts, extrapolators, misfits },
  ] of pubs.entries()) {
    for (const [index, ev] of evs.entries()) {
      const mitigation = biasBounds ? [biasBounds[index], samplingCosts![index]] : [];
      const fit = extrapolators ? [extrapolators[index], misfits![index]] : [];
      const cells = [ev, stds[index], ...mitigation, ...fit, ...truncation.cells(pub, index)];
      for (const own of gradients.rows(pub, index)) yield [pub, index, ...cells, ...own];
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
    if (!input.mitigation) return (input.gradients ? withGradients : unmitigated)(pubs, job);
    if (input.gradients) {
      // Mitigated values share calibrations and pass through fits, so their errors would not add.
      const message = 'Gradients cannot be combined with "mitigation". Leave one out.';
      throw InputError.at(['input', 'gradients'], message);
    }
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
      ...gradientColumns(result.pubs).names,
    ],
    rows: { [Symbol.iterator]: () => tableRows(result) },
  }),
};
