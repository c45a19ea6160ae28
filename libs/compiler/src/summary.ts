import {
  bitsRead,
  bitsWritten,
  innerOperations,
  qubitsOf,
  type Circuit,
  type Operation,
} from '@shotyard/circuit';
import type { Figures } from './target/gate-figures.ts';
import type { Target } from './target/target.ts';

/** What is inside an `if` or a `while` counts once, whether it runs or not. */
export interface Summary {
  /** By name, with measurements, resets, barriers and delays. */
  readonly counts: Record<string, number>;
  readonly twoQubitGates: number;
  readonly depth: number;
  readonly twoQubitDepth: number;
}

export interface Estimates {
  /** Absent unless the calibration has the duration of every operation. */
  readonly seconds: number | undefined;
  /** The chance of at least one error. Absent unless it has that of every two-qubit gate. */
  readonly error: number | undefined;
}

/** Devices turn a frame in software for these, so a calibration need not list them. */
const VIRTUAL_GATES = new Set(['rz', 'p', 'u1']);

function leaves(operations: readonly Operation[]): readonly Operation[] {
  const isBranching = ({ kind }: Operation): boolean => kind === 'if' || kind === 'while';
  if (!operations.some(isBranching)) return operations;
  return operations.flatMap((each) => (isBranching(each) ? leaves(innerOperations(each)) : each));
}

const nameOf = (operation: Operation): string =>
  operation.kind === 'gate' ? operation.gate.name : operation.kind;

const isPair = (operation: Operation): boolean =>
  operation.kind === 'gate' && operation.qubits.length === 2;

const isPhysical = ({ kind }: Operation): boolean =>
  kind === 'gate' || kind === 'measure' || kind === 'reset' || kind === 'delay';

/** The longest path, where each operation waits for its qubits and bits. An `if` is its longer block. */
function longestPath(
  operations: readonly Operation[],
  lengthOf: (operation: Operation) => number,
): number {
  const [qubitEnds, bitEnds]: number[][] = [[], []];
  let longest = 0;
  for (const operation of operations) {
    const qubits = qubitsOf(operation);
    const [read, written] = [bitsRead(operation), bitsWritten(operation)];
    let end = 0;
    for (const qubit of qubits) end = Math.max(end, qubitEnds[qubit] ?? 0);
    for (const bit of read) end = Math.max(end, bitEnds[bit] ?? 0);
    if (operation.kind === 'if') {
      const { then, otherwise } = operation;
      end += Math.max(longestPath(then, lengthOf), longestPath(otherwise, lengthOf));
    } else if (operation.kind === 'while') end += longestPath(operation.body, lengthOf);
    else if (isPhysical(operation)) end += lengthOf(operation);
    for (const qubit of qubits) qubitEnds[qubit] = end;
    for (const bit of written) bitEnds[bit] = Math.max(end, bitEnds[bit] ?? 0);
    longest = Math.max(longest, end);
  }
  return longest;
}

export function summarize({ operations }: Circuit): Summary {
  const counts = new Map<string, number>();
  let twoQubitGates = 0;
  for (const operation of leaves(operations)) {
    if (!isPhysical(operation) && operation.kind !== 'barrier') continue;
    counts.set(nameOf(operation), (counts.get(nameOf(operation)) ?? 0) + 1);
    twoQubitGates += Number(isPair(operation));
  }
  return {
    counts: Object.fromEntries([...counts].sort(([a], [b]) => (a < b ? -1 : 1))),
    twoQubitGates,
    depth: longestPath(operations, () => 1),
    twoQubitDepth: longestPath(operations, (operation) => Number(isPair(operation))),
  };
}

/** For a circuit that fits the target. Decay while qubits wait is not counted. */
export function estimate({ operations }: Circuit, target: Target): Estimates {
  const figuresOf = (operation: Operation): Figures =>
    target.figures.of(nameOf(operation), qubitsOf(operation)) ?? {};
  const seconds = longestPath(operations, (operation) => {
    if (operation.kind === 'delay') {
      const { duration, unit } = operation;
      return unit === 's' && typeof duration === 'number' ? duration : NaN;
    }
    return figuresOf(operation).seconds ?? (VIRTUAL_GATES.has(nameOf(operation)) ? 0 : NaN);
  });
  let logFidelity = target.hasErrors ? 0 : NaN;
  for (const operation of leaves(operations)) {
    if (!isPhysical(operation) || operation.kind === 'delay') continue;
    logFidelity += Math.log1p(-(figuresOf(operation).error ?? (isPair(operation) ? NaN : 0)));
  }
  return {
    seconds: seconds > 0 ? seconds : undefined,
    error: Number.isNaN(logFidelity) ? undefined : Math.abs(Math.expm1(logFidelity)),
  };
}
