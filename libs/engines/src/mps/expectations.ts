import type { Observable } from '@shotyard/quantum';
import type { ExpectationRow, Expectations, Request } from '../backend.ts';
import { shareProbability } from '../dynamic/shares.ts';
import { supportOf } from '../readout.ts';
import type { Kernels } from './kernels/kernels.ts';
import type { MpsOptions } from './options.ts';
import { pauliValues } from './pauli-values.ts';
import { forEachBranch, simulationsOf, type Simulation } from './simulation.ts';

type ExpectationRequest = Request<MpsOptions, ExpectationRow> & {
  readonly observables: readonly Observable[];
};

function evaluate(
  kernels: Kernels,
  simulation: Simulation,
  observables: readonly Observable[],
  parameters: Float64Array,
): Expectations {
  const { siteOf } = simulation.plan;
  const strings = observables.flatMap(({ terms }) =>
    terms.map(({ letters, qubits }) => ({ letters, sites: qubits.map((qubit) => siteOf[qubit]) })),
  );
  const values = new Float64Array(observables.length);
  const run = { kernels, simulation, values: parameters, sharing: shareProbability() };
  const truncation = forEachBranch(run, (chain, _, probability) => {
    const ofStrings = pauliValues(chain, strings);
    let next = 0;
    observables.forEach(({ terms }, i) => {
      for (const { coefficient } of terms)
        values[i] += probability * coefficient * ofStrings[next++];
    });
  });
  return { values, truncation };
}

export function expectations(kernels: Kernels, request: ExpectationRequest): Expectations[] {
  const simulationFor = simulationsOf(request.circuit, request.options);
  let forAll: Simulation | undefined;
  return request.rows.map((row) => {
    const observables = row.observables.map((index) => request.observables[index]);
    let simulation = simulationFor(supportOf(observables));
    if (simulation.approximate) {
      // A smaller light cone may lack a measurement that kept the quoted bound low.
      forAll ??= simulationsOf(request.circuit, request.options)(supportOf(request.observables));
      if (!forAll.approximate) simulation = forAll;
    }
    return evaluate(kernels, simulation, observables, row.values);
  });
}
