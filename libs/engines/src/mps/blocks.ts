import type { GateCall } from '@shotyard/circuit';

interface Control {
  readonly qubit: number;
  readonly state: 0 | 1;
}

/** Gates that reach the state as one operator: any number on one or two qubits, or one wider gate. */
export interface Block {
  /** In ascending order. */
  readonly targets: readonly number[];
  /** Only a gate on more than two qubits keeps its controls apart. */
  readonly controls: readonly Control[];
  /** Without those controls. */
  readonly calls: readonly GateCall[];
}

interface OpenBlock extends Block {
  calls: GateCall[];
  /** One more than that of any block that it has to wait for. */
  readonly layer: number;
  /** Its lowest qubit. */
  readonly first: number;
  readonly takesMore: boolean;
}

function blockFor(call: GateCall, layer: number): OpenBlock {
  const { gate, qubits } = call;
  const takesMore = qubits.length <= 2 && gate.matrix !== undefined;
  const first = qubits.reduce((lowest, qubit) => Math.min(lowest, qubit));
  const control = takesMore ? undefined : gate.control;
  const controls = control?.states.map((state, i) => ({ qubit: qubits[i], state })) ?? [];
  const own = control
    ? { ...call, gate: control.base, qubits: qubits.slice(controls.length) }
    : call;
  const targets = own.qubits.toSorted((a, b) => a - b);
  return { targets, controls, calls: [own], layer, first, takesMore };
}

/** Layers go up the chain and down it in turn, so that its centre never has far to move. */
function inSweeps(a: OpenBlock, b: OpenBlock): number {
  return a.layer - b.layer || (a.layer % 2 === 0 ? a.first - b.first : b.first - a.first);
}

/** Fuses the gates, and orders the blocks. Neither depends on the values of angles. */
export function toBlocks(calls: readonly GateCall[]): Block[] {
  const blocks: OpenBlock[] = [];
  const latest = new Map<number, OpenBlock>();
  for (const call of calls) {
    const { gate, qubits } = call;
    if (qubits.length === 0) continue;
    const before = latest.get(qubits[0]);
    if (before?.takesMore && gate.matrix && qubits.every((qubit) => latest.get(qubit) === before)) {
      before.calls.push(call);
      continue;
    }
    const isPair = qubits.length === 2 && gate.matrix !== undefined;
    let absorbed: GateCall[] = [];
    let layer = 0;
    for (const qubit of qubits) {
      const earlier = latest.get(qubit);
      if (!earlier) continue;
      const isAbsorbed = isPair && earlier.takesMore && earlier.targets.length === 1;
      layer = Math.max(layer, earlier.layer + Number(!isAbsorbed));
      if (isAbsorbed) absorbed = absorbed.concat(earlier.calls.splice(0));
    }
    const block = blockFor(call, layer);
    if (absorbed.length > 0) block.calls = absorbed.concat(block.calls);
    for (const qubit of qubits) latest.set(qubit, block);
    blocks.push(block);
  }
  return blocks.filter((block) => block.calls.length > 0).sort(inSweeps);
}

export function isConstant({ calls }: Block): boolean {
  return calls.every(({ params }) => params.every((angle) => typeof angle === 'number'));
}
