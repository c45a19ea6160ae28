import { replaceLeaves, type GateCall } from '@shotyard/circuit';
import { recognise } from './clifford/recognise.ts';
import { whyNotClifford } from './clifford/refusals.ts';

/** Bounds the time of a quote. */
const MOST_CHECKS = 2 ** 22;

/** Calls that depend on the same parameters. */
interface Group {
  readonly calls: GateCall[];
  /** Set if there is only one. */
  readonly parameter: number | undefined;
  readonly checkedValues: Set<number>;
}

function groupByParameter(calls: readonly GateCall[]): Group[] {
  const groups = new Map<number | undefined, Group>();
  for (const call of calls) {
    const used = new Set<number>();
    for (const angle of call.params) {
      replaceLeaves(angle, (leaf) => {
        if (leaf.kind === 'parameter') used.add(leaf.index);
        return 0;
      });
    }
    const [parameter] = used.size === 1 ? used : [undefined];
    if (!groups.has(parameter)) {
      groups.set(parameter, { calls: [], parameter, checkedValues: new Set() });
    }
    groups.get(parameter)!.calls.push(call);
  }
  return [...groups.values()];
}

/** Why some row of a sweep is not Clifford, if one is not. A parameter's value is checked once. */
export function checkSweep(
  calls: readonly GateCall[],
  rows: Iterable<Float64Array>,
): string | undefined {
  const groups = groupByParameter(calls);
  let checks = 0;
  for (const values of rows) {
    for (const { calls, parameter, checkedValues } of groups) {
      if (parameter !== undefined) {
        if (checkedValues.has(values[parameter])) continue;
        checkedValues.add(values[parameter]);
      }
      checks += calls.length;
      if (checks > MOST_CHECKS) return 'the sweep is too large to check that every row is Clifford';
      for (const call of calls) if (!recognise(call, values)) return whyNotClifford(call, values);
    }
  }
  return undefined;
}
