import { once } from 'node:events';
import { createServer } from 'node:net';
import { cannotListen } from '@shotyard/contracts';

/** Throws if a gateway could not listen there, before a database and a worker are started for it. */
export async function checkPort({ host, port }: { host: string; port: number }): Promise<void> {
  const probe = createServer((socket) => socket.destroy());
  try {
    await once(probe.listen(port, host), 'listening');
  } catch (error) {
    throw cannotListen(host, port, error);
  }
  await once(probe.close(), 'close');
}
