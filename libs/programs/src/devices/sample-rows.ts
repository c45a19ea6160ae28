import type { DeviceCircuit } from '@shotyard/contracts';
import { bytesPerShot, emptyShots, type SampleRow, type Shots } from '@shotyard/engines';
import { sliceShots } from '../execution/shots.ts';
import { bindLowered, type Lowered } from './lower.ts';

/** Gives the packed shots of each circuit. */
export type TakeShots = (circuits: DeviceCircuit[]) => Uint8Array[] | Promise<Uint8Array[]>;

/** Rows that go to the device as one circuit. */
interface Group {
  readonly values: Float64Array;
  readonly rows: number[];
  shots: number;
}

function grouped(rows: readonly SampleRow[], mergeUpTo: number): Group[] {
  const groups: Group[] = [];
  const open = new Map<string, Group>();
  rows.forEach(({ values, shots }, row) => {
    const key = mergeUpTo > 0 ? values.join() : '';
    let group = open.get(key);
    if (!group || group.shots + shots > mergeUpTo) {
      groups.push((group = { values, rows: [], shots: 0 }));
      open.set(key, group);
    }
    group.rows.push(row);
    group.shots += shots;
  });
  return groups;
}

function toOutput(data: Uint8Array, count: number, { numBits, sources }: Lowered): Shots {
  const shots = emptyShots(count, sources.length);
  const [from, to] = [bytesPerShot(numBits), bytesPerShot(sources.length)];
  if (data.length !== count * from) throw new Error('The device gave the wrong number of shots.');
  sources.forEach((source, bit) => {
    for (let shot = 0; source >= 0 && shot < count; shot++) {
      const value = (data[shot * from + (source >> 3)] >> (source & 7)) & 1;
      shots.data[shot * to + (bit >> 3)] |= value << (bit & 7);
    }
  });
  return shots;
}

/** Rows with equal values share a circuit of up to `mergeUpTo` shots. */
export async function sampleRows(
  lowered: Lowered,
  rows: readonly SampleRow[],
  take: TakeShots,
  mergeUpTo: number,
): Promise<Shots[]> {
  const answers = rows.map(({ shots }) => emptyShots(shots, lowered.sources.length));
  if (lowered.numBits === 0) return answers;
  const groups = grouped(rows, mergeUpTo).filter(({ shots }) => shots > 0);
  const taken = await take(groups.map(({ values, shots }) => bindLowered(lowered, values, shots)));
  groups.forEach((group, i) => {
    const all = toOutput(taken[i], group.shots, lowered);
    let start = 0;
    for (const row of group.rows) {
      answers[row] = sliceShots(all, start, rows[row].shots);
      start += rows[row].shots;
    }
  });
  return answers;
}
