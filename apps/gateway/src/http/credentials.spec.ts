import type { Store } from '@shotyard/store';
import { expect, it } from 'vitest';
import { Credentials, TOKEN_SECONDS } from './credentials.ts';

const ADMIN_KEY = 'credentials-admin-key';
const on = (id: string) => new Credentials({ id } as Store, ADMIN_KEY);

async function madeAgo(seconds: number): Promise<string> {
  const time = Math.floor(Date.now() / 1000) - seconds;
  return `Bearer ${await on('ours').tokenFor(await on('ours').ofKey(ADMIN_KEY), time)}`;
}

it('takes a token until it expires, and only on its own database', async () => {
  const [live, expired] = [await madeAgo(TOKEN_SECONDS - 120), await madeAgo(TOKEN_SECONDS + 1)];
  expect((await on('ours').ofTokenOrKey(live)).role).toBe('administrator');
  await expect(on('ours').ofTokenOrKey(expired)).rejects.toThrow('has expired');
  await expect(on('other').ofTokenOrKey(live)).rejects.toThrow('not of this service');
});
