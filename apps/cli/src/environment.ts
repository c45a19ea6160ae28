import { UsageError } from './usage-error.ts';

/** An empty variable counts as unset. Space around a value is an accident of copying. */
export function setting(name: string): string | undefined {
  return process.env[name]?.trim() || undefined;
}

/** The value is never shown, since a URL may hold a password. */
export function urlSetting(name: string, ...schemes: string[]): string | undefined {
  const url = setting(name);
  if (url === undefined || schemes.some((scheme) => url.startsWith(`${scheme}://`))) return url;
  throw new UsageError(`${name} must be a URL that starts with ${schemes.join(':// or ')}://.`);
}

export function keySetting(name: string): string | undefined {
  const key = setting(name);
  if (key === undefined || /^[!-~]+$/.test(key)) return key;
  throw new UsageError(`${name} may hold ASCII letters, digits and signs, but no spaces.`);
}

export const outsideDatabase = (): string | undefined =>
  urlSetting('DATABASE_URL', 'postgres', 'postgresql');

export const outsideRedis = (): string | undefined => urlSetting('REDIS_URL', 'redis', 'rediss');
