import { Agent, request } from 'node:http';
import { json } from 'node:stream/consumers';
import type { Api } from '../test/support/api.ts';

const agent = new Agent({ keepAlive: true });

/** `fetch` would add more time of its own than some of what is measured. */
export function ask<T>({ url, key }: Api, method: string, path: string, body?: string): Promise<T> {
  const headers = { authorization: `Bearer ${key}`, 'content-type': 'application/json' };
  return new Promise((resolve, reject) => {
    request(url + path, { method, headers, agent }, (answer) => {
      if (answer.statusCode! >= 300) reject(new Error(`${method} ${path}: ${answer.statusCode}`));
      resolve(json(answer) as Promise<T>);
    })
      .on('error', reject)
      .end(body);
  });
}
