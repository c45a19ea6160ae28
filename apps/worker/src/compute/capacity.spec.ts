import { setImmediate as settle } from 'node:timers/promises';
import { describe, expect, it } from 'vitest';
import { Capacity } from './capacity.ts';

function lender(cores: number, memoryBytes: number) {
  const capacity = new Capacity({ cores, memoryBytes });
  const running = new Map<string, () => void>();
  const ask = (name: string, cores: number, memoryBytes: number, stop = new AbortController()) =>
    capacity.use(
      { cores, memoryBytes },
      stop.signal,
      () => new Promise<void>((finish) => running.set(name, finish)),
    );
  const after = async (name?: string) => {
    if (name) running.get(name)!();
    running.delete(name!);
    await settle();
    return [...running.keys()];
  };
  return { ask, after };
}

describe('Capacity', () => {
  it('never lends more memory than there is', async () => {
    const { ask, after } = lender(4, 10);
    void ask('a', 1, 6);
    void ask('b', 1, 4);
    void ask('c', 1, 5);
    expect(await after()).toEqual(['a', 'b']);
    expect(await after('b')).toEqual(['a']);
    expect(await after('a')).toEqual(['c']);
  });

  it('lets nothing overtake a step that waits for all the cores', async () => {
    const { ask, after } = lender(2, 10);
    void ask('small', 1, 1);
    void ask('wide', 2, 1);
    void ask('later', 1, 1);
    expect(await after()).toEqual(['small']);
    expect(await after('small')).toEqual(['wide']);
    expect(await after('wide')).toEqual(['later']);
  });

  it('moves the line up when a waiting step is stopped', async () => {
    const { ask, after } = lender(2, 10);
    const stop = new AbortController();
    void ask('small', 1, 1);
    const wide = ask('wide', 2, 1, stop);
    void ask('later', 1, 1);
    stop.abort();
    await expect(wide).rejects.toThrow('stopped');
    expect(await after()).toEqual(['small', 'later']);
  });
});
