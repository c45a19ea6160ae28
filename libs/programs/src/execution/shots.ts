import { bytesPerShot, type Shots } from '@shotyard/engines';

export function joinBytes(parts: readonly Uint8Array[]): Uint8Array {
  return parts.length === 1 ? parts[0] : Buffer.concat(parts);
}

/** Joins answers that follow one another: the first `lengths[0]` of them, then the next, ... */
export function joinRuns(answers: readonly Shots[], lengths: readonly number[]): Shots[] {
  let next = 0;
  return lengths.map((length) => {
    const run = answers.slice(next, (next += length));
    return {
      count: run.reduce((total, { count }) => total + count, 0),
      numBits: run[0].numBits,
      data: joinBytes(run.map(({ data }) => data)),
    };
  });
}

export function sliceShots({ numBits, data }: Shots, start: number, count: number): Shots {
  const width = bytesPerShot(numBits);
  return { count, numBits, data: data.subarray(start * width, (start + count) * width) };
}

/** The size of one of `parts` nearly equal shares of `total`. */
export function shareOf(total: number, parts: number, part: number): number {
  return Math.floor(total / parts) + (part < total % parts ? 1 : 0);
}

/** A backend that answers with too much or too little would shift every later value. */
export function checkShots(
  answers: readonly Shots[],
  counts: readonly number[],
  numBits: number,
): void {
  const fits = ({ count, numBits: bits, data }: Shots, row: number): boolean =>
    count === counts[row] && bits === numBits && data.length === count * bytesPerShot(numBits);
  if (answers.length !== counts.length || !answers.every(fits)) {
    throw new Error('The backend did not return the shots that it was asked for.');
  }
}
