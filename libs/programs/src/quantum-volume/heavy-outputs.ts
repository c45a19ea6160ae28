import type { Circuit } from '@shotyard/circuit';
import {
  bytesPerShot,
  emptyShots,
  statevector,
  type Quote,
  type Refusal,
  type Shots,
} from '@shotyard/engines';

const OPTIONS = { precision: 'double' } as const;

/** For each outcome and qubit. */
const SORTING_SECONDS = 5e-9;

export interface HeavyOutputs {
  /** Their probability together. */
  readonly idealProbability: number;
  /** Bit i of an outcome is that of qubit i. */
  has(outcome: number): boolean;
}

function allOutcomes(width: number): Shots {
  const outcomes = emptyShots(2 ** width, width);
  const stride = bytesPerShot(width);
  for (let outcome = 0; outcome < outcomes.count; outcome++) {
    for (let byte = 0; byte < stride; byte++) {
      outcomes.data[outcome * stride + byte] = outcome >> (8 * byte);
    }
  }
  return outcomes;
}

/** The price of `heavyOutputs`: the simulation, and a sorted copy of its probabilities. */
export function quoteHeavyOutputs(circuit: Circuit): Quote {
  const outcomes = 2 ** circuit.numQubits;
  const work = { kind: 'probabilities', circuit, outcomes, sumOfSquares: false } as const;
  const quote: Quote | Refusal = statevector.quote(work, OPTIONS);
  if ('refused' in quote) throw new Error(`There are no heavy outputs: ${quote.refused}.`);
  return {
    ...quote,
    seconds: quote.seconds + outcomes * circuit.numQubits * SORTING_SECONDS,
    memoryBytes: quote.memoryBytes + 8 * outcomes,
  };
}

/** The outcomes of an ideal circuit that are more likely than the median of all 2^n. */
export async function heavyOutputs(circuit: Circuit, threads: number): Promise<HeavyOutputs> {
  const rows = [{ values: new Float64Array(), outcomes: allOutcomes(circuit.numQubits) }];
  const request = { circuit, rows, options: OPTIONS, threads, sumOfSquares: false };
  const [{ scaled }] = await statevector.probabilities(request);
  const sorted = scaled.slice().sort();
  const half = sorted.length / 2;
  const median = (sorted[half - 1] + sorted[half]) / 2;
  let total = 0;
  for (let i = half; i < sorted.length; i++) if (sorted[i] > median) total += sorted[i];
  return {
    idealProbability: Math.min(1, total / sorted.length),
    has: (outcome) => scaled[outcome] > median,
  };
}

export function countHeavy({ count, numBits, data }: Shots, heavy: HeavyOutputs): number {
  const stride = bytesPerShot(numBits);
  let found = 0;
  for (let shot = 0; shot < count; shot++) {
    let outcome = 0;
    for (let byte = 0; byte < stride; byte++) outcome |= data[shot * stride + byte] << (8 * byte);
    if (heavy.has(outcome)) found++;
  }
  return found;
}
