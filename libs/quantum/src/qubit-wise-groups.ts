import { countWordBits } from './bit-masks.ts';
import type { PauliString } from './observable.ts';

const GROUPS_PER_BLOCK = 32;
const ALL_GROUPS = -1;
/** A string tries only the latest 4,096 groups, which keeps the time linear in the strings. */
const OPEN_BLOCKS = 128;
/** Up to this many strings are each compared with all others. */
const MOST_COMPARED = 4096;

/** In the slot of a qubit and a letter, one bit for each group that has another letter there. */
type Block = Int32Array;

/** The first of three slots for each qubit in use. */
function firstSlots(strings: readonly PauliString[]): Map<number, number> {
  const first = new Map<number, number>();
  for (const { qubits } of strings) {
    for (const qubit of qubits) if (!first.has(qubit)) first.set(qubit, 3 * first.size);
  }
  return first;
}

function slotsOf({ letters, qubits }: PauliString, first: ReadonlyMap<number, number>): number[] {
  return qubits.map((qubit, i) => first.get(qubit)! + 'XYZ'.indexOf(letters[i]));
}

function firstFit(blocks: readonly Block[], slots: readonly number[]): number {
  for (let index = Math.max(0, blocks.length - OPEN_BLOCKS); index < blocks.length; index++) {
    let clashes = 0;
    for (let i = 0; i < slots.length && clashes !== ALL_GROUPS; i++) {
      clashes |= blocks[index][slots[i]];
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
      if (other !== slot) block[other] |= 1 << bit;
    }
  }
}

/** Settles ties, so that the groups do not depend on the order in which the strings come. */
function compare(left: PauliString, right: PauliString): number {
  const differing = left.qubits.findIndex((qubit, i) => qubit !== right.qubits[i]);
  if (left.qubits.length !== right.qubits.length) return right.qubits.length - left.qubits.length;
  if (differing >= 0) return left.qubits[differing] - right.qubits[differing];
  return Number(left.letters > right.letters) - Number(left.letters < right.letters);
}

/** For each string, the number of others that no basis measures together with it. */
function clashCounts(slots: readonly (readonly number[])[], slotCount: number): number[] {
  const words = Math.ceil(slots.length / GROUPS_PER_BLOCK);
  const clashing = Array.from({ length: words }, () => new Int32Array(slotCount));
  slots.forEach((own, string) => claim(clashing[string >> 5], string & 31, own));
  return slots.map((own) => {
    let count = 0;
    for (const block of clashing) {
      let clashes = 0;
      for (const slot of own) clashes |= block[slot];
      count += countWordBits(clashes);
    }
    return count;
  });
}

/**
 * Sorts strings into groups whose members have the same letter on every qubit that they share, so
 * that one basis measures them all. Greedy, so few groups but not the fewest. As in Qiskit, the
 * string with the most clashes goes first; among very many strings, the longest.
 */
export function qubitWiseGroups<Member extends PauliString>(
  strings: readonly Member[],
): Member[][] {
  const groups: Member[][] = [];
  const blocks: Block[] = [];
  const first = firstSlots(strings);
  const allSlots = strings.map((string) => slotsOf(string, first));
  const urgency =
    strings.length <= MOST_COMPARED
      ? clashCounts(allSlots, 3 * first.size)
      : allSlots.map(({ length }) => length);
  const order = (a: number, b: number): number =>
    urgency[b] - urgency[a] || compare(strings[a], strings[b]);
  for (const position of [...strings.keys()].sort(order)) {
    const [string, slots] = [strings[position], allSlots[position]];
    const group = firstFit(blocks, slots);
    const index = Math.floor(group / GROUPS_PER_BLOCK);
    // A new block takes over the memory of the one that it closes.
    blocks[index] ??= blocks[index - OPEN_BLOCKS]?.fill(0) ?? new Int32Array(3 * first.size);
    claim(blocks[index], group % GROUPS_PER_BLOCK, slots);
    (groups[group] ??= []).push(string);
  }
  return groups;
}
