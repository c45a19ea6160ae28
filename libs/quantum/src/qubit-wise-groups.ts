import type { PauliString } from './observable.ts';

const GROUPS_PER_BLOCK = 32;
const ALL_GROUPS = -1;
/** A string tries only the latest 4,096 groups, which keeps the time linear in the strings. */
const OPEN_BLOCKS = 128;

/** Under `3 * qubit + letter`, one bit for each group that has another letter on that qubit. */
type Block = Map<number, number>;

function slotsOf({ letters, qubits }: PauliString): number[] {
  return qubits.map((qubit, i) => 3 * qubit + 'XYZ'.indexOf(letters[i]));
}

function firstFit(blocks: readonly Block[], slots: readonly number[]): number {
  for (let index = Math.max(0, blocks.length - OPEN_BLOCKS); index < blocks.length; index++) {
    let clashes = 0;
    for (let i = 0; i < slots.length && clashes !== ALL_GROUPS; i++) {
      clashes |= blocks[index].get(slots[i]) ?? 0;
    }
    const lowestFree = ~clashes & (clashes + 1);
    if (lowestFree !== 0) return index * GROUPS_PER_BLOCK + 31 - Math.clz32(lowestFree);
  }
  return blocks.length * GROUPS_PER_BLOCK;
}

function claim(block: Block, bit: number, slots: readonly number[]): void {
  for (const slot of slots) {
    const first = slot - (slot % 3);
    for (let other = first; other < first + 3; other++) {
      if (other !== slot) block.set(other, (block.get(other) ?? 0) | (1 << bit));
    }
  }
}

/**
 * Sorts strings into groups whose members have the same letter on every qubit that they share, so
 * that one basis measures them all. Greedy, longest string first: few groups, but not the fewest.
 */
export function qubitWiseGroups<Member extends PauliString>(
  strings: readonly Member[],
): Member[][] {
  const groups: Member[][] = [];
  const blocks: Block[] = [];
  for (const string of strings.toSorted((a, b) => b.qubits.length - a.qubits.length)) {
    const slots = slotsOf(string);
    const group = firstFit(blocks, slots);
    const block = (blocks[Math.floor(group / GROUPS_PER_BLOCK)] ??= new Map());
    claim(block, group % GROUPS_PER_BLOCK, slots);
    (groups[group] ??= []).push(string);
  }
  return groups;
}
