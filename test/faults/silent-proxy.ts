import { once } from 'node:events';
import { connect, createServer, type AddressInfo, type Socket } from 'node:net';

const ignore = (): void => undefined;

/** Stands on loopback before a test's own server, whose port may change at a restart. */
export class SilentProxy {
  /** Connections that found the server away. */
  refused = 0;
  readonly #server = createServer({ noDelay: true, allowHalfOpen: true });
  readonly #forwarding = new Set<[Socket, Socket]>();
  readonly #silenced: Socket[] = [];
  readonly #target: () => string;

  private constructor(target: () => string) {
    this.#target = target;
    this.#server.on('connection', (client) => this.#forward(client));
  }

  /** `target` gives the server's present URL. */
  static async start(target: () => string): Promise<SilentProxy> {
    const proxy = new SilentProxy(target);
    await once(proxy.#server.listen(0, '127.0.0.1'), 'listening');
    return proxy;
  }

  get url(): string {
    const { port } = this.#server.address() as AddressInfo;
    return Object.assign(new URL(this.#target()), { host: `127.0.0.1:${port}` }).href;
  }

  /**
   * The open connections never carry anything again, not even their closing, as when a firewall has
   * forgotten them. New ones work. Returns their number.
   */
  silence(): number {
    const pairs = [...this.#forwarding];
    this.#forwarding.clear();
    for (const socket of pairs.flat()) this.#silenced.push(socket.unpipe().resume());
    return pairs.length;
  }

  close(): void {
    this.#server.close();
    for (const socket of [...this.#silenced, ...[...this.#forwarding].flat()]) socket.destroy();
  }

  #forward(client: Socket): void {
    const { hostname: host, port } = new URL(this.#target());
    const server = connect({ host, port: Number(port), noDelay: true, allowHalfOpen: true });
    server.once('connectionAttemptFailed', () => this.refused++);
    const pair: [Socket, Socket] = [client, server];
    this.#forwarding.add(pair);
    for (const [from, to] of [pair, [server, client]]) {
      from.on('error', ignore).pipe(to);
      from.on('close', () => this.#forwarding.delete(pair) && to.destroy());
    }
  }
}
