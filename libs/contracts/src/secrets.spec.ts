import { expect, it } from 'vitest';
import { withoutKeys, withoutSecrets } from './secrets.ts';

const KEY = `sy_${'aB3-_'.repeat(8)}xyz`;

it.each([
  ['postgres://me:h%C3%BCnter(2)@db/x', 'as h%C3%BCnter(2) or hünter(2)', 'as *** or ***'],
  ['postgres://db/x?user=me&password=opensesame', 'with opensesame.', 'with ***.'],
  ['postgres://me:one@Second/third@db/x', 'ENOTFOUND second, no third', 'ENOTFOUND ***, no ***'],
  ['postgres://me:100%sure@db/x', 'bad 100%sure', 'bad ***'],
  ['postgres://me:a@db/x', 'password a was bad', 'password *** was bad'],
  ['postgres://me@db:5432/x', 'me at db:5432', 'me at db:5432'],
])('masks the password of %s', (DATABASE_URL, text, expected) => {
  expect(withoutSecrets(text, { DATABASE_URL })).toBe(expected);
});

it('masks keys, and the password of a URL that it was never told of', () => {
  const text = `${KEY} my-own-admin-key redis://:pw@queue:6379 http://host:80/a@b`;
  expect(withoutSecrets(text, { SHOTYARD_ADMIN_KEY: ' my-own-admin-key\n' })).toBe(
    '*** *** redis://:***@queue:6379 http://host:80/a@b',
  );
});

it('masks a token, whole or cut short', () => {
  const start = 'eyJhbGciOiJIUzI1NiJ9.eyJzdWIiOiJhZG1pbiJ9';
  expect(withoutSecrets(`${start}.a-B_3 and "${start}..."`, {})).toBe('*** and "***..."');
});

it('masks only keys in an answer that quotes its request', () => {
  expect(withoutKeys(`${KEY} my-own-admin-key x://a:b@c`, 'my-own-admin-key')).toBe(
    '*** *** x://a:b@c',
  );
});
