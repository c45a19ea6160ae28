import { hkdfSync, randomUUID, timingSafeEqual } from 'node:crypto';
import { UnauthorizedException } from '@nestjs/common';
import { keepSecret } from '@shotyard/contracts';
import { hashKey, type LiveKey, type Store } from '@shotyard/store';
import { errors, jwtVerify, SignJWT } from 'jose';

export const TOKEN_SECONDS = 1800;

const TOKEN = /^eyJ[\w-]+\.[\w-]+\.[\w-]*$/;

function stillWorking(key: LiveKey | undefined): LiveKey {
  if (!key) throw new UnauthorizedException('The API key is unknown or has been revoked.');
  return key;
}

/** Finds the key behind a request, and makes the tokens that stand for keys in the Qiskit client. */
export class Credentials {
  readonly #store: Store;
  readonly #admin: LiveKey;
  readonly #signingKey: Uint8Array;

  constructor(store: Store, adminKey: string) {
    keepSecret(adminKey);
    this.#store = store;
    this.#admin = {
      id: 'admin',
      hash: hashKey(adminKey),
      project: 'default',
      role: 'administrator',
    };
    // No answer shows the database's id, so a token is no help in guessing the admin key. No backup
    // has the admin key, so a backup is no help in forging a token.
    this.#signingKey = new Uint8Array(hkdfSync('sha256', adminKey, store.id, 'tokens', 32));
  }

  async ofKey(key: string): Promise<LiveKey> {
    const hash = hashKey(key);
    if (timingSafeEqual(Buffer.from(hash), Buffer.from(this.#admin.hash))) return this.#admin;
    return stillWorking(await this.#store.keys.live('hash', hash));
  }

  async ofBearerKey(authorization: string): Promise<LiveKey> {
    const key = /^Bearer +(\S+)$/i.exec(authorization)?.[1];
    if (!key) throw new UnauthorizedException('Send an API key as "Authorization: Bearer KEY".');
    return this.ofKey(key);
  }

  /** The client sends its key as `apikey KEY` when it has got no token. */
  async ofTokenOrKey(authorization: string): Promise<LiveKey> {
    const given = /^(?:Bearer|apikey) +(\S+)$/i.exec(authorization)?.[1];
    if (!given) throw new UnauthorizedException('Send a token as "Authorization: Bearer TOKEN".');
    if (!TOKEN.test(given)) return this.ofKey(given);
    const id = await this.#subject(given);
    return id === this.#admin.id
      ? this.#admin
      : stillWorking(await this.#store.keys.live('id', id));
  }

  /** It holds the key's id alone: project, role and revocation are looked up at each request. */
  tokenFor({ id }: LiveKey, now: number): Promise<string> {
    return new SignJWT({ sub: id, jti: randomUUID(), iat: now, exp: now + TOKEN_SECONDS })
      .setProtectedHeader({ alg: 'HS256' })
      .sign(this.#signingKey);
  }

  async #subject(token: string): Promise<string> {
    try {
      const options = { algorithms: ['HS256'], requiredClaims: ['sub', 'exp'] };
      return (await jwtVerify(token, this.#signingKey, options)).payload.sub!;
    } catch (error) {
      if (error instanceof errors.JWTExpired)
        throw new UnauthorizedException('The token has expired.');
      throw new UnauthorizedException(
        'The token is not of this service, or was made under another admin key.',
      );
    }
  }
}
