import { formatPath, withoutKeys, withoutSecrets, type Path } from '@shotyard/contracts';
import type { ZodType } from 'zod';
import { NotNow, Rejected } from '../provider.ts';
import { whyForbidden } from './addresses.ts';
import type { Credential } from './credential.ts';
import { Malformed, networkFailure, statusFailure } from './failures.ts';

export interface Connection {
  /** The vendor, as messages name it. */
  readonly title: string;
  readonly timeoutSeconds: number;
  readonly loopbackOnly: boolean;
}

export interface Authorization {
  readonly credential: Credential;
  headers(token: string): Record<string, string>;
}

type Method = 'GET' | 'POST' | 'PUT' | 'DELETE';

/** A form if it is `URLSearchParams`, and otherwise JSON: a string is JSON already. */
type Body = object | string;

interface Call {
  readonly method: Method;
  readonly url: URL;
  readonly body?: Body;
  /** One deadline covers the token, the request and its answer: nothing leaves after it. */
  readonly signal: AbortSignal;
}

const MOST_REDIRECTS = 3;
const LONGEST_QUOTE = 500;

/** Requests to one origin. Only that origin is shown the credential. */
export class VendorApi {
  readonly #connection: Connection;
  readonly #base: string;
  readonly #authorization: Authorization | undefined;
  /** The latest tokens, to be masked. The long-lived secrets are masked by `withoutSecrets`. */
  #tokens: string[] = [];

  constructor(connection: Connection, base: string, authorization?: Authorization) {
    this.#connection = connection;
    this.#base = base.replace(/\/+$/, '');
    this.#authorization = authorization;
  }

  async get<T>(path: string, schema: ZodType<T>): Promise<T> {
    return this.parse(await this.send('GET', path), schema);
  }

  async post<T>(path: string, body: Body, schema: ZodType<T>): Promise<T> {
    return this.parse(await this.send('POST', path, body), schema);
  }

  /** An address that the vendor gave, whole or from its root. */
  resolve(address: string): URL {
    if (URL.canParse(address, this.#base)) return new URL(address, this.#base);
    throw new Malformed(`${this.#connection.title} gave an address that is not valid`);
  }

  /** Gives the text of a successful answer. */
  async send(method: Method, path: string | URL, body?: Body): Promise<string> {
    const url = typeof path === 'string' ? new URL(this.#base + path) : path;
    const signal = AbortSignal.timeout(Math.ceil(this.#connection.timeoutSeconds * 1000));
    let call: Call = { method, url, body, signal };
    for (let redirects = 0; ; redirects++) {
      const response = await this.#authorized(call);
      const location = response.headers.get('location');
      const isRedirect = response.status >= 300 && response.status < 400;
      if (!isRedirect || !location || method !== 'GET' || redirects === MOST_REDIRECTS) {
        return this.#read(call, response);
      }
      await response.body?.cancel();
      call = { ...call, url: new URL(location, call.url) };
    }
  }

  parse<T>(text: string, schema: ZodType<T>): T {
    const { title } = this.#connection;
    let value: unknown;
    try {
      value = JSON.parse(text);
    } catch {
      // Not `Malformed`: a proxy's page passes. And not quoted: it may be part of a token.
      throw new Error(`${title} gave an answer that is not JSON.`);
    }
    const parsed = schema.safeParse(value);
    if (parsed.success) return parsed.data;
    const [{ path, message }] = parsed.error.issues;
    const place = formatPath(['answer', ...(path as Path)]);
    throw new Malformed(this.quote(`${title} gave an unexpected answer (${place}: ${message})`));
  }

  /** The vendor's own words, fit to be stored and shown. */
  quote(text: string): string {
    const masked = withoutSecrets(this.#tokens.reduce((t, token) => withoutKeys(t, token), text));
    const line = masked.replace(/[\s\p{Cc}]+/gu, ' ').trim();
    return line.length > LONGEST_QUOTE ? `${line.slice(0, LONGEST_QUOTE)}...` : line;
  }

  async #authorized(call: Call): Promise<Response> {
    const forbidden = whyForbidden(call.url, this.#connection.loopbackOnly);
    if (forbidden) throw new Rejected(this.#word(call, `was not sent: ${forbidden}`));
    const authorization = this.#authorization;
    if (!authorization || call.url.origin !== new URL(this.#base).origin) return this.#fetch(call);

    const { credential } = authorization;
    for (let isRenewed = false; ; isRenewed = true) {
      const token = await credential.token();
      if (token !== this.#tokens[0]) this.#tokens = [token, ...this.#tokens.slice(0, 2)];
      const response = await this.#fetch(call, authorization.headers(token));
      // After a 401 nothing was done, so even a submission may go again.
      if (response.status !== 401 || !credential.forget || isRenewed) return response;
      await response.body?.cancel();
      credential.forget(token);
    }
  }

  async #fetch(call: Call, given: Record<string, string> = {}): Promise<Response> {
    const { method, url, signal } = call;
    if (signal.aborted) throw new NotNow(this.#word(call, 'was not sent: the time ran out'));
    const headers: Record<string, string> = { accept: 'application/json', ...given };
    const body =
      typeof call.body === 'string' || call.body instanceof URLSearchParams
        ? call.body
        : JSON.stringify(call.body);
    if (typeof body === 'string') headers['content-type'] = 'application/json';
    try {
      return await fetch(url, { method, headers, body, signal, redirect: 'manual' });
    } catch (error) {
      throw networkFailure(error, (reason) => this.#word(call, `failed: ${reason}`));
    }
  }

  async #read(call: Call, response: Response): Promise<string> {
    const text = await response.text().catch(() => undefined);
    if (!response.ok) {
      throw statusFailure(response, this.#word(call, `got ${response.status}: ${text ?? ''}`));
    }
    if (text === undefined) throw new Error(this.#word(call, 'got an answer that broke off'));
    return text;
  }

  /** Leaves out the query, which in a signed address is a secret. */
  #word({ method, url }: Call, outcome: string): string {
    return this.quote(`${method} ${url.pathname} to ${this.#connection.title} ${outcome}`);
  }
}

/** A template for paths, whose values cannot leave their segment. */
export function route(parts: TemplateStringsArray, ...values: string[]): string {
  return String.raw(parts, ...values.map(encodeURIComponent));
}
