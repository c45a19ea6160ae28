import { Yard, type Environment } from '../test/support/shotyard.ts';

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];
}

export async function timed<T>(work: () => Promise<T>): Promise<[seconds: number, answer: T]> {
  const start = performance.now();
  const answer = await work();
  return [(performance.now() - start) / 1000, answer];
}

export function duration(seconds: number): string {
  return seconds < 1
    ? `${(1000 * seconds).toPrecision(3)} ms`
    : `${Number(seconds.toPrecision(3))} s`;
}

/** Prints a row of the table in docs/benchmarks.md. */
export function report(...cells: string[]): void {
  console.log(`| ${cells.join(' | ')} |`);
}

export async function inYard<T>(work: (yard: Yard) => Promise<T>, env?: Environment): Promise<T> {
  const yard = new Yard({ SHOTYARD_KERNEL: process.env.SHOTYARD_KERNEL, ...env });
  try {
    return await work(yard);
  } finally {
    await yard.close();
  }
}
