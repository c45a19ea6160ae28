import { messageOf } from '@shotyard/contracts';
import { z } from 'zod';
import { NotNow, Rejected } from '../provider.ts';

/** What a header can carry. `fetch` would quote any other text in its error. */
export const HEADER_TEXT = /^[!-~]+$/;

export interface Credential {
  /** Failing here, a request has not left: the error is `Rejected` or `NotNow`. */
  token(): Promise<string>;
  /** Drops a token that the vendor has refused. Absent if there is no other to be had. */
  forget?(token: string): void;
}

export function fixedToken(token: string): Credential {
  return { token: () => Promise.resolve(token) };
}

export const grantSchema = z.object({
  access_token: z.string().regex(HEADER_TEXT),
  expires_in: z.number().positive().default(600),
});
type Grant = z.output<typeof grantSchema>;

const RENEWED_AT_PART_OF_LIFE = 0.8;

/** A short-lived token, got for a key. Requests that need a new one share one exchange. */
export class ExchangedToken implements Credential {
  readonly #exchange: () => Promise<Grant>;
  #held: { token: string; renewAt: number } | undefined;
  #coming: Promise<string> | undefined;

  constructor(exchange: () => Promise<Grant>) {
    this.#exchange = exchange;
  }

  token(): Promise<string> {
    if (this.#held && Date.now() < this.#held.renewAt) return Promise.resolve(this.#held.token);
    return (this.#coming ??= this.#renew().finally(() => (this.#coming = undefined)));
  }

  forget(token: string): void {
    if (this.#held?.token === token) this.#held = undefined;
  }

  async #renew(): Promise<string> {
    const askedAt = Date.now();
    try {
      const { access_token: token, expires_in: seconds } = await this.#exchange();
      this.#held = { token, renewAt: askedAt + 1000 * seconds * RENEWED_AT_PART_OF_LIFE };
      return token;
    } catch (error) {
      if (error instanceof Rejected || error instanceof NotNow) throw error;
      throw new NotNow(messageOf(error));
    }
  }
}
