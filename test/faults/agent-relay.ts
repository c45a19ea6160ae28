import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';

export type Moment = 'leased' | 'reporting' | 'reported';

/** Stands on loopback between an agent and its gateway, and stops a message at a chosen moment. */
export class AgentRelay {
  readonly #server = createServer((request, response) => {
    this.#forward(request, response).catch(() => response.destroy());
  });
  readonly #target: () => string;
  #trap: { moment: Moment; spring: () => Promise<boolean> } | undefined;

  /** `target` gives the gateway's present URL. */
  constructor(target: () => string) {
    this.#target = target;
  }

  async listen(): Promise<string> {
    await once(this.#server.listen(0, '127.0.0.1'), 'listening');
    return `http://127.0.0.1:${(this.#server.address() as AddressInfo).port}`;
  }

  /** Strikes when the moment next comes. The message then goes on, unless it `isLost`. */
  at(moment: Moment, strike: () => Promise<unknown>, isLost: boolean): Promise<unknown> {
    return new Promise((resolve, reject) => {
      const spring = (): Promise<boolean> =>
        strike()
          .then(resolve, reject)
          .then(() => isLost);
      this.#trap = { moment, spring };
    });
  }

  close(): void {
    this.#server.close();
    this.#server.closeAllConnections();
  }

  async #pass(moment: Moment): Promise<void> {
    const trap = this.#trap;
    if (trap?.moment !== moment) return;
    this.#trap = undefined;
    if (await trap.spring()) throw new Error('The message is lost.');
  }

  async #forward(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const { method, url: path = '', headers } = request;
    const body = await text(request);
    const gone = new AbortController();
    response.on('close', () => gone.abort());
    const isReport = path.includes('/runs/');
    if (isReport) await this.#pass('reporting');
    const answer = await fetch(this.#target() + path, {
      method,
      body,
      headers: { authorization: headers.authorization!, 'content-type': 'application/json' },
      signal: gone.signal,
    });
    const content = await answer.text();
    if (isReport && answer.ok) await this.#pass('reported');
    if (path.includes('/lease') && JSON.parse(content).run) await this.#pass('leased');
    response.writeHead(answer.status).end(content);
  }
}
