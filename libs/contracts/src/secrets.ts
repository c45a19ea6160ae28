import { quoted } from './input-error.ts';

const MASK = '***';
/** An API key, or a token: that starts with a fixed header, and a message may cut it short. */
const KEY = /sy_[\w-]{43}|eyJhbGciOiJIUzI1NiJ9\.[\w-]+(\.[\w-]+)?/g;
const URL_PASSWORD = /(\b[a-z]{2,12}:\/\/[^\s:/@]{0,256}:)[^\s/]{1,1024}@/gi;
/** A shorter part of a password gives little away, and would be found in any text. */
const SHORTEST_PART = 4;
/** A shorter secret is masked only as a whole word, so that a password `a` leaves text readable. */
const SHORTEST_INSIDE_WORDS = 8;

const kept = new Set<string>();

function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/**
 * Read from the text, because the URL may be malformed. A driver then takes a part of the password
 * for the host or the database, and names that in its error.
 */
function passwordsIn(url = ''): string[] {
  const ofUser = /^[^/]*\/\/[^:]*:(.+)@/s.exec(url)?.[1] ?? '';
  const parts = ofUser.split(/[@/?#:]/).filter((part) => part.length >= SHORTEST_PART);
  const inQuery = [...url.matchAll(/[?&]\w*password=([^&]+)/gi)].map(([, value]) => value);
  return [ofUser, ...parts, ...inQuery].flatMap((text) => [text, decoded(text)]);
}

function mask(text: string, secrets: readonly (string | undefined)[]): string {
  const patterns = secrets
    .map((secret) => secret?.trim() ?? '')
    .filter(Boolean)
    .sort((a, b) => b.length - a.length)
    .map((secret) => {
      const literal = secret.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
      return secret.length < SHORTEST_INSIDE_WORDS ? `(?<!\\w)${literal}(?!\\w)` : literal;
    });
  const withoutKeys = text.replace(KEY, MASK);
  if (patterns.length === 0) return withoutKeys;
  return withoutKeys.replace(new RegExp(patterns.join('|'), 'gi'), MASK);
}

/** For a secret that is not in the environment. */
export function keepSecret(secret: string): void {
  kept.add(secret);
}

/**
 * For an answer that quotes its request. Passwords are not looked for there: the mask would tell
 * the sender that a guess was right.
 */
export function withoutKeys(text: string, presented = ''): string {
  const cutShort = quoted(presented).slice(1, -1);
  return mask(text, presented.length < SHORTEST_INSIDE_WORDS ? [] : [presented, cutShort]);
}

/** For logs, and for errors that come from libraries or plugins. */
export function withoutSecrets(text: string, environment = process.env): string {
  const { DATABASE_URL, REDIS_URL, SHOTYARD_URL } = environment;
  const { SHOTYARD_ADMIN_KEY, SHOTYARD_KEY, PGPASSWORD } = environment;
  const passwords = [DATABASE_URL, REDIS_URL, SHOTYARD_URL].flatMap(passwordsIn);
  const secrets = [...kept, ...passwords, SHOTYARD_ADMIN_KEY, SHOTYARD_KEY, PGPASSWORD];
  return mask(text, secrets).replace(URL_PASSWORD, `$1${MASK}@`);
}

/** JSON text, with each of its strings passed through `clean`. Keys stay as they are. */
export function cleanedJson(value: unknown, clean: (text: string) => string): string {
  return JSON.stringify(value, (_, each: unknown) =>
    typeof each === 'string' ? clean(each) : each,
  );
}
