import { NO_WIRE, wiresChanged, type FusedGate } from './fused-gate.ts';
import { scanGates } from './ready-gates.ts';

/** Positions above the lane bits that every block has, so that memory is read in long pieces. */
const CONTIGUOUS_BITS = 2;

/** From this width on, a pass takes much longer than the search for a better block. */
const SEARCH_WIDTH = 21;

export interface BlockRequest {
  readonly gates: readonly FusedGate[];
  /** The wire at each position. */
  readonly order: readonly number[];
  readonly numWires: number;
  readonly laneBits: number;
  readonly size: number;
  /** Positions from this one up are new, and must be in the block. */
  readonly firstNew: number;
}

/** How many gates that change wires a pass over the block would run. */
function score({ gates, order, numWires }: BlockRequest, block: readonly number[]): number {
  const inside = new Uint8Array(numWires);
  for (const position of block) if (order[position] !== NO_WIRE) inside[order[position]] = 1;
  let count = 0;
  scanGates(
    gates,
    numWires,
    (targets) => targets.every((wire) => inside[wire]),
    (gate, isReady) => (count += Number(isReady && gate.kind !== 'diagonal')),
  );
  return count;
}

/** Exchanges one position at a time, from `firstFree` on, for as long as that helps. */
function improve(request: BlockRequest, block: number[], firstFree: number): void {
  let best = score(request, block);
  for (let before = -1; before < best;) {
    before = best;
    for (let position = 0; position < request.order.length; position++) {
      for (let slot = firstFree; slot < block.length && !block.includes(position); slot++) {
        const tried = score(request, block.with(slot, position));
        if (tried <= best) continue;
        best = tried;
        block[slot] = position;
      }
    }
  }
}

/** The positions of the next pass's block. It lets at least one gate run. */
export function chooseBlock(request: BlockRequest): number[] {
  const { gates, order, numWires, laneBits, size, firstNew } = request;
  const everywhere = order.map((_, position) => position);
  if (order.length <= size) return everywhere;

  const block = everywhere.filter((position) => position < laneBits || position >= firstNew);
  const include = (positions: readonly number[], limit: number): boolean => {
    const missing = positions.filter((position) => !block.includes(position));
    const fits = missing.length === 0 || block.length + missing.length <= limit;
    if (fits) block.push(...missing);
    return fits;
  };
  const positionsOf = (wires: readonly number[]): number[] =>
    wires.map((wire) => order.indexOf(wire));

  const first = positionsOf(wiresChanged(gates[0]));
  for (const position of everywhere.slice(laneBits, laneBits + CONTIGUOUS_BITS)) {
    include([position], size - first.length);
  }
  const firstFree = block.length;
  include(first, Infinity);
  scanGates(
    gates,
    numWires,
    (targets) => include(positionsOf(targets), size),
    () => {},
  );
  for (const position of everywhere) include([position], size);
  if (order.length >= SEARCH_WIDTH) improve(request, block, firstFree);
  return block;
}
