import { product, union, wiresChanged, type FusedGate } from './fused-gate.ts';

/** How many of a wire's latest gates are searched. */
const LOOK_BACK = 8;

/**
 * Removes pairs of equal controlled flips that have only diagonals between them on their target,
 * since F D F is itself diagonal. That undoes the usual spelling of RZZ and of controlled phases.
 */
export function cancelFlips(
  gates: readonly FusedGate[],
  numWires: number,
  widest: number,
): FusedGate[] {
  const result: (FusedGate | undefined)[] = [];
  /** For each wire, the ascending places in the result of the gates on it. */
  const places = Array.from({ length: numWires }, (): number[] => []);

  const isUnchangedSince = (wire: number, since: number): boolean => {
    const recent = places[wire].slice(-LOOK_BACK);
    const changes = (place: number): boolean => wiresChanged(result[place]!).includes(wire);
    return recent[0] <= since && !recent.some((place) => place > since && changes(place));
  };

  const cancel = (flip: FusedGate): boolean => {
    const recent = places[flip.targets[0]].slice(-LOOK_BACK);
    const found = recent.findLastIndex((place) => result[place]!.kind !== 'diagonal');
    if (found < 0) return false;
    const start = recent[found];
    const { kind, controls } = result[start]!;
    const between = recent.slice(found + 1);
    const cancels =
      kind === 'flip' &&
      controls.length === flip.controls.length &&
      flip.controls.every((one) => controls.includes(one) && isUnchangedSince(one >> 1, start)) &&
      between.every((place) => union(result[place]!.wires, flip.wires).length <= widest);
    if (!cancels) return false;

    result[start] = undefined;
    for (const place of between) result[place] = product('diagonal', [flip, result[place]!, flip]);
    for (const wire of flip.wires) {
      const later = places[wire].splice(places[wire].lastIndexOf(start)).slice(1);
      places[wire].push(...union(later, between).sort((a, b) => a - b));
    }
    return true;
  };

  for (const gate of gates) {
    if (gate.kind === 'flip' && cancel(gate)) continue;
    for (const wire of gate.wires) places[wire].push(result.length);
    result.push(gate);
  }
  return result.filter((gate) => gate !== undefined);
}
