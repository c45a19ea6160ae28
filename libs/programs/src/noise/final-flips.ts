import {
  outputBits,
  splitFinalMeasurements,
  type Circuit,
  type Operation,
} from '@shotyard/circuit';
import type { Flips } from './readout.ts';

export function hasNoise(operations: readonly Operation[]): boolean {
  return operations.some((operation) => {
    if (operation.kind === 'if') return hasNoise(operation.then) || hasNoise(operation.otherwise);
    if (operation.kind === 'while') return hasNoise(operation.body);
    return operation.kind === 'noise' || (operation.kind === 'measure' && !!operation.flips);
  });
}

/** Takes the readout errors off the final measurements, and gives them for each bit of a shot. */
export function splitFinalFlips(source: Circuit): {
  circuit: Circuit;
  flips: (Flips | undefined)[];
} {
  const isMisread = (operation: Operation): boolean =>
    operation.kind === 'measure' && !!operation.flips;
  if (!source.operations.some(isMisread)) return { circuit: source, flips: [] };
  const { body, measurements } = splitFinalMeasurements(source);
  const flipsOfBit = new Map(measurements.map(({ bit, flips }) => [bit, flips]));
  const faithful = measurements.map(({ kind, qubit, bit }) => ({ kind, qubit, bit }));
  return {
    circuit: { ...source, operations: body.operations.concat(faithful) },
    flips: outputBits(source).map((bit) => flipsOfBit.get(bit)),
  };
}
