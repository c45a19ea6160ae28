import type { GateCall } from '@shotyard/circuit';
import { EMPTY, type Layout } from '../layout.ts';
import { cancelFlips } from './cancel-flips.ts';
import { Coefficients } from './coefficients.ts';
import { fuse } from './fuse.ts';
import { NO_WIRE, widestDiagonal } from './fused-gate.ts';
import { lower, undoFlips, type QubitFrame } from './lower.ts';
import { ProgramWriter } from './program-writer.ts';
import { Scheduler, type Geometry } from './schedule.ts';
import { inStages } from './stages.ts';

export interface CompiledRun {
  readonly code: Int32Array;
  readonly coefficients: Coefficients;
  /** The qubit at each position afterwards. */
  readonly order: readonly number[];
  /** The qubits that become flipped, or cease to be. */
  readonly toggled: readonly number[];
}

export function qubitsUsed(calls: readonly GateCall[]): number[] {
  const used = new Set<number>();
  for (const { qubits } of calls) for (const qubit of qubits) used.add(qubit);
  return [...used];
}

/**
 * Turns gates that have matrices into a kernel program for a state with this layout. The code does
 * not depend on the values of parameters, so one compilation serves a whole sweep. Given a
 * `home` with a place for every qubit, it ends with that order and nothing flipped.
 */
export function compile(
  calls: readonly GateCall[],
  layout: Layout,
  geometry: Geometry,
  home?: readonly number[],
): CompiledRun {
  const frameOf = new Map<number, QubitFrame>();
  for (const qubit of layout.order.concat(home ?? qubitsUsed(calls))) {
    if (qubit === EMPTY || frameOf.has(qubit)) continue;
    const flipped = Number(layout.flipped.has(qubit));
    frameOf.set(qubit, { wire: frameOf.size, isLive: layout.order.includes(qubit), flipped });
  }
  const numWires = frameOf.size;
  const wireOf = (qubit: number): number => frameOf.get(qubit)?.wire ?? NO_WIRE;
  const present = layout.order.map(wireOf);

  const lowered = lower(calls, frameOf).concat(home ? undoFlips(frameOf) : []);
  const gates = fuse(cancelFlips(lowered, numWires, widestDiagonal(numWires)));
  const stages = inStages(gates, present, numWires);
  const coefficients = new Coefficients();
  const writer = new ProgramWriter((gate) => coefficients.add(gate));
  const scheduler = new Scheduler(geometry, present, numWires, writer);
  for (const stage of stages) scheduler.schedule(stage);
  if (home) scheduler.arrange(home.map(wireOf));

  const qubitOn: number[] = [];
  const toggled: number[] = [];
  for (const [qubit, { wire, flipped }] of frameOf) {
    qubitOn[wire] = qubit;
    if (flipped !== Number(layout.flipped.has(qubit))) toggled.push(qubit);
  }
  const order = scheduler.order.map((wire) => (wire === NO_WIRE ? EMPTY : qubitOn[wire]));
  return { code: new Int32Array(writer.code), coefficients, order, toggled };
}

export function layoutAfter({ order, toggled }: CompiledRun, before: Layout): Layout {
  if (toggled.length === 0) return { order, flipped: before.flipped };
  const flipped = new Set(before.flipped);
  for (const qubit of toggled) if (!flipped.delete(qubit)) flipped.add(qubit);
  return { order, flipped };
}
