import { commonForm, product, type Form, type FusedGate } from './fused-gate.ts';

/**
 * Measured cycles for each amplitude. A gate in cache costs about 1 however little it computes,
 * which is why nothing is fused beyond two wires.
 */
function denseCost(targets: number, form: Form): number {
  return 2 ** (targets - 1) * (form === 'complex' ? 1 : 0.55);
}

/** Diagonals and simple one-wire gates are cheap because they will share a trip with others. */
function cost({ kind, form, targets, controls }: FusedGate): number {
  if (kind === 'diagonal') return 0.2;
  return controls.length > 0 ? 0.5 : denseCost(targets.length, form);
}

/**
 * Gathers the longest runs of gates that stay within the same `size` wires. Gates on one wire wait
 * until a wider gate needs them, so that the wire enters the state as late as it can.
 */
export function gather<Gate extends Pick<FusedGate, 'wires'>>(
  gates: readonly Gate[],
  size: number,
): Gate[][] {
  const groups: Gate[][] = [];
  const open: ({ wires: readonly number[]; members: Gate[] } | undefined)[] = [];
  for (const gate of gates) {
    const { wires } = gate;
    const latest = open[wires[0]];
    if (latest && latest.wires.length <= size && wires.every((wire) => open[wire] === latest)) {
      latest.members.push(gate);
      continue;
    }
    let members: Gate[] = [];
    for (const wire of wires) {
      const earlier = open[wire];
      if (earlier?.wires.length !== 1) continue;
      const leading = earlier.members.splice(0);
      if (wires.length <= size) members = members.concat(leading);
      else groups.push(leading);
    }
    members.push(gate);
    const group = { wires, members };
    for (const wire of wires) open[wire] = group;
    groups.push(members);
  }
  return groups;
}

function fuseWithin(gates: readonly FusedGate[], size: number): FusedGate[] {
  const result: FusedGate[] = [];
  for (const group of gather(gates, size)) {
    const pays =
      group.length > 1 &&
      group.some(({ kind }) => kind !== 'diagonal') &&
      (size === 1 ||
        group.reduce((sum, gate) => sum + cost(gate), 0) >= denseCost(size, commonForm(group)));
    if (pays) result.push(product('dense', group));
    else for (const gate of group) result.push(gate);
  }
  return result;
}

/** Multiplies out runs of gates on one wire, and then on two, wherever that is cheaper. */
export function fuse(gates: readonly FusedGate[]): FusedGate[] {
  return fuseWithin(fuseWithin(gates, 1), 2);
}
