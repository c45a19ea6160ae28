import { createHash, randomBytes, randomUUID } from 'node:crypto';
import type { Key, KeyRequest, NewKey, Role } from '@shotyard/contracts';
import type { Database } from './database.ts';
import type { ApiKey } from './generated/client.ts';

/** Who a request comes from. */
export interface Caller {
  readonly project: string;
  readonly role: Role;
}

/** A key that works. */
export interface LiveKey extends Caller {
  readonly id: string;
  readonly hash: string;
}

export function generateKey(): string {
  return `sy_${randomBytes(32).toString('base64url')}`;
}

export function hashKey(key: string): string {
  return createHash('sha256').update(key).digest('hex');
}

function toKey({ id, project, role, createdAt, revokedAt }: ApiKey): Key {
  return {
    id,
    project,
    role: role as Role,
    createdAt: createdAt.toISOString(),
    revokedAt: revokedAt?.toISOString() ?? null,
  };
}

/** API keys. Only their hashes are stored. */
export class Keys {
  readonly #database: Database;

  constructor(database: Database) {
    this.#database = database;
  }

  /** Makes the project too, if there is none of that name. */
  async create({ project, role }: KeyRequest): Promise<NewKey> {
    await this.#database.query('INSERT INTO projects (name) VALUES ($1) ON CONFLICT DO NOTHING', [
      project,
    ]);
    const key = generateKey();
    const data = { id: randomUUID(), hash: hashKey(key), project, role };
    return { ...toKey(await this.#database.prisma.apiKey.create({ data })), key };
  }

  async list(): Promise<Key[]> {
    const rows = await this.#database.prisma.apiKey.findMany({ orderBy: { createdAt: 'desc' } });
    return rows.map(toKey);
  }

  /** False if there is no such key. */
  async revoke(id: string): Promise<boolean> {
    const rows = await this.#database.query(
      'UPDATE api_keys SET revoked_at = coalesce(revoked_at, now()) WHERE id = $1 RETURNING id',
      [id],
    );
    return rows.length > 0;
  }

  async live(by: 'id' | 'hash', value: string): Promise<LiveKey | undefined> {
    const [key] = await this.#database.query<LiveKey>(
      `SELECT id, hash, project, role FROM api_keys WHERE ${by} = $1 AND revoked_at IS NULL`,
      [value],
    );
    return key;
  }
}
