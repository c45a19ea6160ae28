import { multiply, upTo } from '@shotyard/linalg';
import type { PairSynthesis } from '../pair-synthesis.ts';
import { inEachStretch, moved, type Step } from '../steps.ts';
import { fixedMatrix } from '../turns.ts';
import { blockMatrix, collectBlocks, type Block } from './blocks.ts';
import { cancel } from './cancel.ts';

/** A rewritten block can lay bare another. Later rounds than these find next to nothing. */
const MOST_ROUNDS = 4;

const SWAP = fixedMatrix('swap');

interface Rewrite {
  readonly block: Block;
  /** On qubits 0 and 1. */
  readonly steps: readonly Step[];
  /** The steps leave the two states on each other's qubits. */
  readonly exchanges?: true;
}

/** Entry i of `places` is where the state of qubit i is, and follows the exchanges. */
function rewritten(stretch: readonly Step[], rewrites: Rewrite[], places?: number[]): Step[] {
  const rewriteAt = new Int32Array(stretch.length).fill(-1);
  rewrites.forEach(({ block }, i) => block.places.forEach((at) => (rewriteAt[at] = i)));
  const result: Step[] = [];
  stretch.forEach((step, at) => {
    if (rewriteAt[at] < 0) {
      result.push(places ? moved(step, places) : step);
      return;
    }
    const { block, steps, exchanges } = rewrites[rewriteAt[at]];
    if (at !== block.places.at(-1)) return;
    const [a, b] = block.qubits;
    const pair = places ? [places[a], places[b]] : block.qubits;
    for (const inner of steps) result.push(moved(inner, pair));
    if (exchanges) [places![a], places![b]] = [pair[1], pair[0]];
  });
  return result;
}

function simplifyStretch(stretch: readonly Step[], synthesis: PairSynthesis): Step[] {
  let steps = cancel(stretch);
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const rewrites: Rewrite[] = [];
    for (const block of collectBlocks(steps)) {
      const shorter = synthesis.shorterThan(blockMatrix(steps, block), block.links);
      if (shorter) rewrites.push({ block, steps: shorter });
    }
    if (rewrites.length === 0) break;
    steps = cancel(rewritten(steps, rewrites));
  }
  return steps;
}

/** Cancels what cancels, and synthesizes anew each block that can do with fewer links. */
export function simplify(steps: readonly Step[], synthesis: PairSynthesis): Step[] {
  return inEachStretch(steps, (stretch) => simplifyStretch(stretch, synthesis));
}

export interface Permuted {
  readonly steps: readonly Step[];
  /** Entry i is the qubit on which the steps leave what should be the state of qubit i. */
  readonly places: readonly number[];
}

/**
 * Renames qubits in place of each swap, however it is spelled, and of the swap within any block
 * that is shorter without one. Branchings keep theirs. Gives nothing if there is none.
 */
export function elideSwaps(
  steps: readonly Step[],
  numQubits: number,
  synthesis: PairSynthesis,
): Permuted | undefined {
  const rewrites: Rewrite[] = [];
  for (const block of collectBlocks(steps)) {
    const shorter = synthesis.shorterThan(multiply(SWAP, blockMatrix(steps, block)), block.links);
    if (shorter) rewrites.push({ block, steps: shorter, exchanges: true });
  }
  if (rewrites.length === 0) return undefined;
  const places = upTo(numQubits);
  return { steps: simplify(rewritten(steps, rewrites, places), synthesis), places };
}
