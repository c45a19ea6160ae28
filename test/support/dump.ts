import { createHash } from 'node:crypto';
import type { Api } from './api.ts';

/** What was served when a dump was made. It lies beside the dump, as JSON. */
export interface DumpAnswers {
  /** A member's key to the project that has all of it. It opens nothing but the dump. */
  readonly key: string;
  /** By path. Later releases may add keys to these. */
  readonly resources: Record<string, object>;
  /** The SHA-256 of each download, by path. These must never change. */
  readonly files: Record<string, string>;
}

export async function hashOfDownload(api: Api, path: string): Promise<string> {
  const bytes = await (await api.ok('GET', path)).arrayBuffer();
  return createHash('sha256').update(Buffer.from(bytes)).digest('hex');
}
