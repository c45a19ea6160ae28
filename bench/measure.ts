import { readFileSync } from 'node:fs';
import { Yard, type Environment } from '../test/support/shotyard.ts';

/** `BENCH_SCALE=0.01` tries the service's long benchmarks at a hundredth of their size. */
export const scaled = (count: number): number =>
  Math.ceil(count * Number(process.env.BENCH_SCALE ?? 1));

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

export function speedRatio(ours: number, theirs: number): string {
  const ratio = theirs / ours;
  return ratio >= 1 ? `${ratio.toFixed(1)}x as fast` : `${(1 / ratio).toFixed(1)}x as long`;
}

export function peakBytes(pid: number): number {
  return 1024 * Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))![1]);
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
