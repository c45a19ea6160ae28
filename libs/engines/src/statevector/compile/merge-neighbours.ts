import { product, union, wiresChanged, type FusedGate } from './fused-gate.ts';

/** How far back a partner is sought. */
const LOOK_BACK = 32;

function mergeDiagonals(
  first: FusedGate,
  second: FusedGate,
  widest: number,
): FusedGate | undefined {
  const wires = union(first.wires, second.wires);
  const controls = first.controls.filter((control) => second.controls.includes(control));
  if (wires.length - controls.length > widest) return undefined;
  const targets = wires.filter((wire) => !controls.some((control) => control >> 1 === wire));
  const factors = first.factors.concat(second.factors);
  return { kind: 'diagonal', form: 'complex', targets, controls, wires, factors };
}

/** Two such gates cost no more together than one does alone. */
function isHalfGate({ kind, wires, form }: FusedGate): boolean {
  return kind === 'dense' && wires.length === 1 && form !== 'complex';
}

function merge(first: FusedGate, second: FusedGate, widest: number): FusedGate | undefined {
  if (first.kind !== second.kind) return undefined;
  if (first.kind === 'diagonal') return mergeDiagonals(first, second, widest);
  const isPair = isHalfGate(first) && isHalfGate(second) && first.form === second.form;
  return isPair ? product('dense', [first, second]) : undefined;
}

/** Saves trips through a block: diagonals join in one table, and simple one-wire gates in pairs. */
export function mergeNeighbours(
  gates: readonly FusedGate[],
  numWires: number,
  widest: number,
): FusedGate[] {
  const result: FusedGate[] = [];
  // For each wire, the place after the last gate that changes it, and after the last that uses it.
  const afterChange = new Array<number>(numWires).fill(0);
  const afterUse = new Array<number>(numWires).fill(0);
  for (const gate of gates) {
    const barrier = gate.kind === 'diagonal' ? afterChange : afterUse;
    let place = Math.max(result.length - LOOK_BACK, 0);
    for (const wire of gate.wires) place = Math.max(place, barrier[wire]);
    let merged: FusedGate | undefined;
    while (place < result.length && !(merged = merge(result[place], gate, widest))) place++;
    result[place] = merged ?? gate;
    for (const wire of gate.wires) afterUse[wire] = Math.max(afterUse[wire], place + 1);
    for (const wire of wiresChanged(gate)) afterChange[wire] = place + 1;
  }
  return result;
}
