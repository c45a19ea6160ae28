import { setImmediate as settle } from 'node:timers/promises';
import { expect, it } from 'vitest';
import { Turns } from './turns.ts';

it('keeps to its width under each key, in order, and goes on after a failure', async () => {
  const turns = new Turns(2);
  const started = new Map<string, (error: Error) => void>();
  const take = (name: string) =>
    turns
      .take(name[0], () => new Promise((_, fail) => started.set(name, fail)))
      .catch((error) => error.message);
  const [, second] = ['a1', 'a2', 'a3', 'a4', 'b1'].map(take);
  await settle();
  expect([...started.keys()]).toEqual(['a1', 'a2', 'b1']);

  started.get('a2')!(new Error('refused'));
  expect(await second).toBe('refused');
  void take('a5');
  await settle();
  expect([...started.keys()]).toEqual(['a1', 'a2', 'b1', 'a3']);
});
