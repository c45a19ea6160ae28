import { identity, type Matrix } from '@shotyard/linalg';
import { qubitsOfStep, type Link, type Step, type Turn } from '../steps.ts';

/** Links on one pair and the turns between them, with nothing else on either qubit meanwhile. */
export interface Block {
  readonly qubits: readonly [number, number];
  /** Places in the stretch, ascending. The first and the last are links. */
  readonly places: number[];
  links: number;
}

/** The longest blocks with at least `leastLinks`, in the order of reaching that. Symbols end a block. */
export function collectBlocks(stretch: readonly Step[], leastLinks: 1 | 2 = 2): Block[] {
  const blocks: Block[] = [];
  const open: (Block | undefined)[] = [];
  // Each qubit's turns since its last link, as a list linked backwards.
  const lastTurn: (number | undefined)[] = [];
  const turnBefore = new Int32Array(stretch.length);
  stretch.forEach((step, at) => {
    if (step.kind === 'turn') {
      turnBefore[at] = lastTurn[step.qubit] ?? -1;
      lastTurn[step.qubit] = at;
      return;
    }
    if (step.kind !== 'link' || typeof step.angle === 'object') {
      for (const qubit of qubitsOfStep(step)) open[qubit] = undefined;
      return;
    }
    const [a, b] = step.qubits;
    const block = open[a];
    if (block && block === open[b]) {
      const turns: number[] = [];
      for (const qubit of step.qubits) {
        for (let i = lastTurn[qubit] ?? -1; i >= 0; i = turnBefore[i]) turns.push(i);
      }
      for (const place of turns.sort((x, y) => x - y)) block.places.push(place);
      block.places.push(at);
      block.links++;
    } else open[a] = open[b] = { qubits: step.qubits, places: [at], links: 1 };
    if (open[a]!.links === leastLinks) blocks.push(open[a]!);
    lastTurn[a] = lastTurn[b] = -1;
  });
  return blocks;
}

/** Multiplies a 4 x 4 matrix from the left by a turn of the qubit whose index bit is `bit`. */
function applyTurn(product: Float64Array, { data: m }: Matrix, bit: 1 | 2): void {
  for (let other = 0; other < 2; other++) {
    const start = 8 * other * (3 - bit);
    for (let low = start; low < start + 8; low += 2) {
      const high = low + 8 * bit;
      const re0 = product[low];
      const im0 = product[low + 1];
      const re1 = product[high];
      const im1 = product[high + 1];
      product[low] = m[0] * re0 - m[1] * im0 + m[2] * re1 - m[3] * im1;
      product[low + 1] = m[0] * im0 + m[1] * re0 + m[2] * im1 + m[3] * re1;
      product[high] = m[4] * re0 - m[5] * im0 + m[6] * re1 - m[7] * im1;
      product[high + 1] = m[4] * im0 + m[5] * re0 + m[6] * im1 + m[7] * re1;
    }
  }
}

/** Up to a phase, rzz(angle) is diag(1, e^(i angle), e^(i angle), 1). */
function applyLink(product: Float64Array, angle: number | undefined): void {
  if (angle === undefined) {
    for (let at = 24; at < 32; at++) product[at] = -product[at];
    return;
  }
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  for (let at = 8; at < 24; at += 2) {
    const re = product[at];
    product[at] = cos * re - sin * product[at + 1];
    product[at + 1] = cos * product[at + 1] + sin * re;
  }
}

/** Up to a phase. The block's first qubit is the less significant. */
export function blockMatrix(stretch: readonly Step[], { qubits, places }: Block): Matrix {
  const product = identity(4);
  for (const at of places) {
    const step = stretch[at] as Turn | Link;
    if (step.kind === 'link') applyLink(product.data, step.angle as number | undefined);
    else applyTurn(product.data, step.matrix, step.qubit === qubits[0] ? 1 : 2);
  }
  return product;
}
