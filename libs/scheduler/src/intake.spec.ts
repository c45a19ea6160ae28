import type { Lease } from '@shotyard/store';
import { expect, it } from 'vitest';
import { Intake } from './intake.ts';

it('gives no neighbours to a step with which workers have vanished', async () => {
  const due = [0, 2, 1, 0].map((losses, index) => ({ losses, index, memoryBytes: 1 }) as Lease);
  const running = new Map<number, () => void>();
  const intake = new Intake({
    cores: 4,
    memoryBytes: 100,
    lease: () => Promise.resolve(due.shift()),
    take: ({ index }) => new Promise((resolve) => running.set(index!, () => resolve(false))),
  });
  await intake.fill();
  for (const index of [0, 1]) {
    await expect.poll(() => [...running.keys()]).toEqual([index]);
    await intake.fill();
    expect(due).toHaveLength(2);
    running.get(index)!();
    running.delete(index);
  }
  await expect.poll(() => [...running.keys()]).toEqual([2, 3]);
});
