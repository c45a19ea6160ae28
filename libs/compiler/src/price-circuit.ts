import type { Circuit } from '@shotyard/circuit';
import { PairSynthesis } from './pair-synthesis.ts';
import { blockMatrix, collectBlocks } from './passes/blocks.ts';
import { Lowering } from './passes/lower.ts';
import { costDepth, type CostedBlock, type GateSetPrices } from './pricing/gate-set-prices.ts';
import { whyNotCompilable } from './compile.ts';
import { MatrixMemo } from './matrix-memo.ts';
import { turn } from './steps.ts';
import { Target } from './target/target.ts';
import { fixedMatrix } from './turns.ts';

interface PricedBlock extends CostedBlock {
  /** It has a symbolic angle, and the cost is enough for any value. */
  readonly upperBound?: true;
}

export interface Price {
  readonly haarScore: number;
  readonly total: number;
  readonly depth: number;
  readonly blocks: readonly PricedBlock[];
}

/** Stands for a symbolic gate, so that it does not end a block. */
const UNKNOWN = { ...fixedMatrix('id') };

const anyTarget = ({ numQubits }: Circuit): Target =>
  new Target(numQubits, { basisGates: ['u', 'cz', 'delay'] });

/** Completes "This circuit has no price: ". */
export function whyNoPrice(circuit: Circuit): string | undefined {
  const branches = circuit.operations.some(({ kind }) => kind === 'if' || kind === 'while');
  return branches ? 'it has classical control' : whyNotCompilable(circuit, anyTarget(circuit));
}

/** The cost of each run of gates on a pair, in a circuit as it is written. */
export function priceCircuit(circuit: Circuit, prices: GateSetPrices): Price {
  const target = anyTarget(circuit);
  const steps = new Lowering(target, new PairSynthesis(target), [])
    .lower(circuit.operations)
    .map((step) => (step.kind === 'gate' ? turn(step.qubits[0], UNKNOWN) : step));
  const isUnknown = (at: number): boolean => 'matrix' in steps[at] && steps[at].matrix === UNKNOWN;
  const costs = new MatrixMemo((matrix) => prices.costOf(matrix));
  const linkCost = prices.costOf(fixedMatrix('cz'));

  const byStart = new Map<number, PricedBlock>();
  for (const block of collectBlocks(steps, 1)) {
    const { qubits, places, links } = block;
    const priced: PricedBlock = places.some(isUnknown)
      ? { qubits, cost: Math.min(links * linkCost, prices.highestCost), upperBound: true }
      : { qubits, cost: costs.get(blockMatrix(steps, block)) };
    byStart.set(places[0], priced);
  }
  const blocks = [...byStart.values()];
  const withFences = steps.flatMap((step, at): CostedBlock | [] =>
    step.kind === 'barrier' || step.kind === 'delay'
      ? { qubits: step.qubits, cost: 0 }
      : (byStart.get(at) ?? []),
  );
  return {
    haarScore: prices.haarScore,
    total: blocks.reduce((sum, { cost }) => sum + cost, 0),
    depth: costDepth(withFences),
    blocks,
  };
}
