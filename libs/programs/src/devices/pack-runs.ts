import { packedLength, type DeviceCircuit, type DeviceDescription } from '@shotyard/contracts';

/** A run travels in one request, and so do its shots. One circuit alone may have more. */
export const RUN_OPERATIONS = 200_000;
export const RUN_SHOT_BYTES = 2 ** 24;

/** Circuits keep their order, but where a device wants equal shots in a run. */
export function packRuns<Item extends { readonly circuit: DeviceCircuit }>(
  items: readonly Item[],
  limits: DeviceDescription['limits'],
): Item[][] {
  const room = [limits.maxCircuits, limits.maxExecutions, RUN_OPERATIONS, RUN_SHOT_BYTES];
  const runs: Item[][] = [];
  const open = new Map<number, { run: Item[]; left: number[] }>();
  for (const item of items) {
    const { circuit } = item;
    const needs = [1, circuit.shots, circuit.operations.length, packedLength(circuit)];
    const key = limits.equalShots ? circuit.shots : 0;
    let last = open.get(key);
    if (!last || last.left.some((left, i) => left < needs[i])) {
      open.set(key, (last = { run: [], left: room }));
      runs.push(last.run);
    }
    last.run.push(item);
    last.left = last.left.map((left, i) => left - needs[i]);
  }
  return runs;
}
