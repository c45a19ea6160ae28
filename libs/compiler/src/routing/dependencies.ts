import { bitsOfStep, forEachStep, qubitsOfStep, type Step } from '../steps.ts';

/** The nodes that directly follow node i are `nodes[starts[i]]` up to `nodes[starts[i + 1]]`. */
export interface Order {
  readonly starts: Int32Array;
  readonly nodes: Int32Array;
  /** How many nodes each directly follows. */
  readonly waits: Int32Array;
}

/** A stretch as routing sees it. A node is a run of links on one pair, or a point of order. */
export interface Dependencies {
  /** The qubits that node i needs coupled are entries 2i and 2i + 1, or -1 if it needs none. */
  readonly pairs: Int32Array;
  readonly links: Int32Array;
  /** Each node's steps, with the one-qubit steps that lead up to them. */
  readonly steps: readonly (readonly Step[])[];
  /** One-qubit steps that no node follows. */
  readonly rest: readonly Step[];
  readonly forward: Order;
  readonly backward: Order;
}

function orderOf(size: number, from: readonly number[], to: readonly number[]): Order {
  const starts = new Int32Array(size + 1);
  const waits = new Int32Array(size);
  for (const node of from) starts[node + 1]++;
  for (const node of to) waits[node]++;
  for (let node = 0; node < size; node++) starts[node + 1] += starts[node];
  const nodes = new Int32Array(from.length);
  const filled = starts.slice();
  from.forEach((node, edge) => (nodes[filled[node]++] = to[edge]));
  return { starts, nodes, waits };
}

/** A branching is brought together at its first link, so that most need no swaps inside. */
function pairOf(step: Step): readonly number[] | undefined {
  if (step.kind === 'link') return step.qubits;
  let pair: readonly number[] | undefined;
  forEachStep([step], (inner) => (pair ??= inner.kind === 'link' ? inner.qubits : undefined));
  return pair;
}

/** Steps that touch bits all keep their order, as if on one more qubit. */
export function dependenciesOf(stretch: readonly Step[]): Dependencies {
  const [pairs, links, from, to]: number[][] = [[], [], [], []];
  const steps: Step[][] = [];
  const waiting: (Step[] | undefined)[] = [];
  const lastOn: (number | undefined)[] = [];
  let lastOnBits: number | undefined;

  const follow = (earlier: number | undefined, node: number): void => {
    if (earlier === undefined || earlier === node) return;
    from.push(earlier);
    to.push(node);
  };
  for (const step of stretch) {
    const qubits = qubitsOfStep(step);
    const touchesBits = step.kind === 'branching' || bitsOfStep(step).length > 0;
    if (qubits.length === 1 && !touchesBits) {
      (waiting[qubits[0]] ??= []).push(step);
      continue;
    }
    const isPlainLink = step.kind === 'link' && !touchesBits;
    let node = lastOn[qubits[0]] ?? -1;
    if (!isPlainLink || node < 0 || node !== lastOn[qubits[1]] || links[node] === 0) {
      node = steps.push([]) - 1;
      const [a, b] = pairOf(step) ?? [-1, -1];
      pairs.push(a, b);
      links.push(0);
    }
    for (const qubit of qubits) {
      follow(lastOn[qubit], node);
      lastOn[qubit] = node;
      for (const before of waiting[qubit] ?? []) steps[node].push(before);
      waiting[qubit] = undefined;
    }
    if (touchesBits) {
      follow(lastOnBits, node);
      lastOnBits = node;
    }
    if (isPlainLink) links[node]++;
    steps[node].push(step);
  }
  return {
    pairs: Int32Array.from(pairs),
    links: Int32Array.from(links),
    steps,
    rest: waiting.flatMap((list) => list ?? []),
    forward: orderOf(steps.length, from, to),
    backward: orderOf(steps.length, to, from),
  };
}
