import { Api } from './api.ts';

/** A new key, and the project too if there is none of that name. */
export async function keyFor(admin: Api, project: string, role = 'member'): Promise<Api> {
  const { key } = await admin.json<{ key: string }>('POST', '/v1/keys', { project, role });
  return new Api(admin.url, key);
}

/** Each text is one more dataset: two shots on two qubits. */
export const SHADOWS = ['2\nX 1 Z -1\nY -1 Z 1\n', '2\nZ 1 Z -1\nX -1 Y 1\n'];
