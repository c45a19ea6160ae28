import { splitFinalMeasurements } from '@shotyard/circuit';
import type { Observable } from '@shotyard/quantum';
import type { ExpectationRow, Expectations, Request } from '../backend.ts';
import { shareProbability } from '../dynamic/shares.ts';
import type { GateRun } from '../dynamic/steps.ts';
import { supportOf } from '../readout.ts';
import { layoutAfter } from './compile/compile.ts';
import { forEachBranch } from './for-each-branch.ts';
import type { Kernels } from './kernels/kernels.ts';
import { initialLayout } from './layout.ts';
import { withMemoryFor } from './memory.ts';
import { PauliTable } from './pauli-table.ts';
import { finalStateSimulations, type Simulation } from './simulation.ts';
import { termGroups } from './term-groups.ts';

/** Up to this width a sweep gives each thread whole rows. */
const WIDEST_BATCHED = 16;

/** The coefficients and sums of one batch of rows come to about this many numbers. */
const BATCH_NUMBERS = 2 ** 18;

/** Rows that ask for the same observables. Their values are added to each `result`. */
interface RowGroup {
  readonly observables: readonly Observable[];
  readonly rows: { readonly values: Float64Array; readonly result: Float64Array }[];
}

function sweep(simulation: Simulation, run: GateRun, group: RowGroup, threads: number): void {
  const { kernels, capacity } = simulation;
  const start = initialLayout(kernels.laneBits);
  const compiled = simulation.compiled(run, start);
  const table = new PauliTable(group.observables, layoutAfter(compiled, start));
  const { code } = compiled;
  const { masks, size } = table;
  const stride = compiled.coefficients.length;
  const batchSize = Math.ceil(BATCH_NUMBERS / (stride + size));
  for (let first = 0; first < group.rows.length; first += batchSize) {
    const batch = group.rows.slice(first, first + batchSize);
    const rows = batch.length;
    const coefficients = new Float64Array(rows * stride);
    const sums = new Float64Array(rows * size);
    batch.forEach(({ values }, i) =>
      compiled.coefficients.write(coefficients.subarray(i * stride), values),
    );
    kernels.sweep({ capacity, code, coefficients, rows, masks, sums }, threads);
    batch.forEach(({ result }, i) => table.addValues(result, sums.subarray(i * size), 1));
  }
}

function averageBranches(simulation: Simulation, group: RowGroup, threads: number): void {
  for (const { values, result } of group.rows) {
    forEachBranch({ simulation, values, threads }, shareProbability(), (state, _, probability) => {
      const table = new PauliTable(group.observables, state.layout);
      const sums = new Float64Array(table.size);
      state.amplitudes.pauliSums(table.masks, sums, threads);
      table.addValues(result, sums, probability);
    });
  }
}

function evaluate(simulation: Simulation, group: RowGroup, threads: number): void {
  const { steps, capacity, kernels } = simulation;
  const [run] = steps;
  if (steps.length === 1 && run.kind === 'gates' && capacity <= WIDEST_BATCHED) {
    withMemoryFor(capacity, kernels.precision, () => sweep(simulation, run, group, threads));
  } else {
    averageBranches(simulation, group, threads);
  }
}

const NOTHING: Observable = { terms: [] };

/** A row's light cones are those of its own observables, so its values do not depend on other rows. */
export function expectations(
  kernels: Kernels,
  request: Request<unknown, ExpectationRow> & { readonly observables: readonly Observable[] },
): Expectations[] {
  const groups = new Map<string, { asked: readonly number[]; rows: RowGroup['rows'] }>();
  const results = request.rows.map(({ values, observables }) => {
    const key = observables.join();
    if (!groups.has(key)) groups.set(key, { asked: observables, rows: [] });
    const result = new Float64Array(observables.length);
    groups.get(key)!.rows.push({ values, result });
    return { values: result };
  });

  const simulationFor = finalStateSimulations(request.circuit, kernels);
  const split = termGroups(splitFinalMeasurements(request.circuit).body, request.observables);
  for (const { parts } of split ?? [{ parts: new Map(request.observables.entries()) }]) {
    for (const { asked, rows } of groups.values()) {
      if (!asked.some((i) => parts.has(i))) continue;
      const observables = asked.map((i) => parts.get(i) ?? NOTHING);
      evaluate(simulationFor(supportOf(observables)), { observables, rows }, request.threads);
    }
  }
  return results;
}
