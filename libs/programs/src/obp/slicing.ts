import { isFullBarrier, qubitsOf, type Circuit, type Operation } from '@shotyard/circuit';
import type { Slicing } from './schema.ts';

export type Slice = readonly Operation[];

/** Noise stays with what it follows, and neither it nor a barrier has a depth. */
function ridesAlong({ kind }: Operation): boolean {
  return kind === 'noise' || kind === 'barrier';
}

/** A barrier closes its slice, and goes with the one before if it would stand alone. */
function byBarriers({ operations, numQubits }: Circuit): Slice[] {
  const slices: Operation[][] = [[]];
  let [hasWork, isClosed] = [false, false];
  for (const operation of operations) {
    const isWork = operation.kind !== 'barrier';
    if (isWork && isClosed) slices.push([]);
    slices.at(-1)!.push(operation);
    hasWork ||= isWork;
    isClosed = !isWork && (isClosed || (hasWork && isFullBarrier(operation, numQubits)));
  }
  return slices;
}

/** Every operation goes as early as it can. */
function byDepth({ operations, numQubits }: Circuit, depth: number): Slice[] {
  const levels = new Int32Array(numQubits);
  const slices: Operation[][] = [];
  for (const operation of operations) {
    const qubits = qubitsOf(operation);
    const level =
      qubits.reduce((most, qubit) => Math.max(most, levels[qubit]), 0) +
      Number(!ridesAlong(operation));
    for (const qubit of qubits) levels[qubit] = level;
    (slices[Math.floor(Math.max(0, level - 1) / depth)] ??= []).push(operation);
  }
  return slices;
}

/** Each operation joins the earliest slice of its own name that comes after all that it waits for. */
function byGateType({ operations, numQubits }: Circuit): Slice[] {
  const latest = new Int32Array(numQubits).fill(-1);
  const slices: Operation[][] = [];
  const placesOf = new Map<string, number[]>();
  let named = 0;
  for (const operation of operations) {
    const qubits = qubitsOf(operation);
    let place = qubits.reduce((most, qubit) => Math.max(most, latest[qubit]), -1);
    if (!ridesAlong(operation) && qubits.length > 0) {
      const name = operation.kind === 'gate' ? operation.gate.name : operation.kind;
      if (!placesOf.has(name)) placesOf.set(name, []);
      const places = placesOf.get(name)!;
      const first = firstAbove(places, place);
      if (first === places.length) places.push(named++);
      place = places[first];
    }
    for (const qubit of qubits) latest[qubit] = place;
    (slices[Math.max(0, place)] ??= []).push(operation);
  }
  return slices;
}

/** A position in an ascending list, or its length. */
function firstAbove(list: readonly number[], bound: number): number {
  let [low, high] = [0, list.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (list[middle] > bound) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** First to last. One after another, they do what the circuit does. */
export function slicesOf(circuit: Circuit, slicing: Slicing | undefined): Slice[] {
  if (circuit.operations.length === 0) return [];
  const hasBarrier = circuit.operations.some((operation) =>
    isFullBarrier(operation, circuit.numQubits),
  );
  const type =
    (typeof slicing === 'object' ? slicing.type : slicing) ?? (hasBarrier ? 'barriers' : 'depth');
  if (type === 'barriers') return byBarriers(circuit);
  if (type === 'gate-type') return byGateType(circuit);
  return byDepth(circuit, typeof slicing === 'object' && 'depth' in slicing ? slicing.depth : 1);
}
