import { gather } from '../../statevector/compile/fuse.ts';
import { IDENTITY } from '../transfer-matrix.ts';
import { transfer, type Action, type Arguments, type Transfer } from './transfers.ts';

// Scratch: a product on two slots, before and after a factor.
let before = new Float64Array(256);
let after = new Float64Array(256);

/** Writes `factor` times `before` to `after`. Its first digit has `low` as its stride among rows. */
function applyFactor(factor: Float64Array, size: number, low: number): void {
  const factorSize = factor.length === 16 ? 4 : 16;
  const high = low === 1 ? 4 : 1;
  after.fill(0, 0, size * size);
  for (let entry = 0; entry < factor.length; entry++) {
    const weight = factor[entry];
    if (weight === 0) continue;
    const row = (entry / factorSize) | 0;
    const col = entry - row * factorSize;
    for (let rest = 0; rest * factorSize < size; rest++) {
      const to = size * ((row & 3) * low + ((row >> 2) + rest) * high);
      const from = size * ((col & 3) * low + ((col >> 2) + rest) * high);
      for (let at = 0; at < size; at++) after[to + at] += weight * before[from + at];
    }
  }
}

function multiplyOut(
  slots: readonly number[],
  factors: readonly Transfer[],
  args: Arguments,
): Float64Array {
  // A factor may itself be a product, which needs the scratch.
  const matrices = factors.map((factor) => factor.matrix(args));
  const size = 4 ** slots.length;
  before.fill(0, 0, size * size);
  for (let i = 0; i < size; i++) before[i * size + i] = 1;
  matrices.forEach((matrix, i) => {
    if (matrix === IDENTITY) return;
    applyFactor(matrix, size, factors[i].slots[0] === slots[0] ? 1 : 4);
    [before, after] = [after, before];
  });
  return before.slice(0, size * size);
}

/** Of transfers on one slot or two, the first applied first. */
function product(factors: readonly Transfer[]): Transfer {
  const { slots } = factors.find((factor) => factor.slots.length === 2) ?? factors[0];
  const isOpen = factors.some((factor) => factor.isOpen);
  return transfer(slots, isOpen, (args) => multiplyOut(slots, factors, args));
}

function fuseWithin(actions: readonly Action[], size: number): Action[] {
  const wired = actions.map((action) => ({ wires: action.slots, action }));
  const fused: Action[] = [];
  for (const group of gather(wired, size)) {
    // Only actions on one slot or two ever share a group, and those are all transfers.
    if (group.length > 1) fused.push(product(group.map(({ action }) => action as Transfer)));
    else if (group.length === 1) fused.push(group[0].action);
  }
  return fused;
}

/** Multiplies out each run of gates and channels on one slot, and then on two. */
export function fuse(actions: readonly Action[]): Action[] {
  return fuseWithin(fuseWithin(actions, 1), 2);
}
