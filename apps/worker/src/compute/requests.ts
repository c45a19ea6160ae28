import { JobFailure } from '@shotyard/contracts';
import { UNREAD, type ReadAnswer, type ReadRequest, type Reads } from './messages.ts';

/** A computing process's requests to its worker, which alone can reach the database. */
export class ReadRequests implements Reads {
  readonly #send: (request: ReadRequest) => void;
  readonly #waiting = new Map<number, (value: unknown) => void>();
  #tickets = 0;

  constructor(send: (request: ReadRequest) => void) {
    this.#send = send;
  }

  readonly readDataset: Reads['readDataset'] = (...range) => this.#ask({ range });
  readonly readJob: Reads['readJob'] = (job) => this.#ask({ job });
  readonly devices: Reads['devices'] = (names) => this.#ask({ names });

  settle({ ticket, value }: ReadAnswer): void {
    this.#waiting.get(ticket)?.(value);
    this.#waiting.delete(ticket);
  }

  async #ask<Value>(wanted: ReadRequest['wanted']): Promise<Value> {
    const ticket = this.#tickets++;
    const value = await new Promise((resolve) => {
      this.#waiting.set(ticket, resolve);
      this.#send({ ticket, wanted });
    });
    if (!value) throw new JobFailure(UNREAD, 'The worker could not read from the database.');
    return value as Value;
  }
}
