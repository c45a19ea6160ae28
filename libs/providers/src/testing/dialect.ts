import { randomBytes } from 'node:crypto';
import type { IncomingHttpHeaders } from 'node:http';
import type { Limits, Machine } from './machine.ts';

export type Step = 'token' | 'describe' | 'submit' | 'find' | 'poll' | 'result' | 'cancel';

export interface VendorOptions {
  /** Of the backend. By default, the vendor's. */
  readonly name?: string;
  /** 6 by default. At IBM and IQM they lie in a line. */
  readonly numQubits?: number;
  /** Enforced, and published or else put in the entry. */
  readonly limits?: Partial<Limits>;
  readonly seed?: number;
  /** Further keys of the entry, such as `maxPending`. */
  readonly entry?: Record<string, unknown>;
  /** Keeps every request with its answer. */
  readonly record?: boolean;
  /** `cz` or `ecr` at IBM, `zz` or `ms` at IonQ. */
  readonly entangler?: 'cz' | 'ecr' | 'zz' | 'ms';
  /** What IonQ offers. `ideal` is its simulator, which has exact probabilities alone. */
  readonly results?: 'shots' | 'registers' | 'links' | 'frequencies' | 'ideal';
  /** AQT takes a client's id and secret in place of a token. */
  readonly clientCredentials?: boolean;
}

export interface Incoming {
  /** The groups of the route's pattern. */
  readonly parts: readonly string[];
  readonly query: URLSearchParams;
  /** JSON, or the fields of a form. */
  readonly body: unknown;
  readonly content: string;
}

/** The pattern is matched against the method and the path: `GET /jobs/(.+)`. A string is sent as it is. */
type Route = readonly [step: Step, pattern: string, answer: (request: Incoming) => unknown];

/** Secrets, and the tokens that are in force. */
export class Accounts {
  readonly key = `key-${randomBytes(12).toString('hex')}`;
  readonly tokens = new Set<string>();

  grant(): object {
    const token = `token-${randomBytes(12).toString('hex')}`;
    this.tokens.add(token);
    return { access_token: token, token_type: 'Bearer', expires_in: 3600 };
  }

  hasBearer({ authorization = '' }: IncomingHttpHeaders): boolean {
    return authorization.startsWith('Bearer ') && this.tokens.has(authorization.slice(7));
  }
}

/** One vendor's API. It shares no code with the adapter, so that each checks the other. */
export interface Dialect {
  readonly limits: Limits;
  open(context: { machine: Machine; accounts: Accounts; options: VendorOptions; origin: string }): {
    readonly entry: Record<string, unknown>;
    /** By their keys in the entry's `variables`. */
    readonly secrets: Record<string, string>;
    readonly routes: readonly Route[];
    isAuthorized(headers: IncomingHttpHeaders): boolean;
  };
}

export const CALIBRATED_AT = '2026-01-15T06:00:00.000Z';
