export type Environment = Readonly<Record<string, string | undefined>>;

function isLoopback({ hostname }: URL): boolean {
  return hostname === 'localhost' || hostname === '[::1]' || /^127(\.\d+){3}$/.test(hostname);
}

/** The process's own setting counts too, so that an environment made by hand cannot lift it. */
export function isLoopbackOnly(environment: Environment): boolean {
  return Boolean(environment.SHOTYARD_LOOPBACK_ONLY || process.env.SHOTYARD_LOOPBACK_ONLY);
}

/** Why no request may go to an address, if none may. */
export function whyForbidden(url: URL, loopbackOnly: boolean): string | undefined {
  if (url.username || url.password) return 'an address may not hold a user or a password';
  if (url.protocol !== 'https:' && !(url.protocol === 'http:' && isLoopback(url))) {
    return 'an address must use https, unless it is on this machine';
  }
  if (loopbackOnly && !isLoopback(url)) {
    return `SHOTYARD_LOOPBACK_ONLY is set, and ${url.origin} is not on this machine`;
  }
  return undefined;
}
