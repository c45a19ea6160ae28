/** The surroundings are at fault. The message is one line that tells the operator what to do. */
export class SetupError extends Error {
  override readonly name = 'SetupError';
}

/** The text of anything thrown. A refused connection to several addresses has none of its own. */
export function messageOf(error: unknown): string {
  if (error instanceof AggregateError && !error.message) return messageOf(error.errors[0]);
  return error instanceof Error ? error.message : String(error);
}

/** The `code` of a system or driver error. */
export function codeOf(error: unknown): unknown {
  return error instanceof Error && 'code' in error ? error.code : undefined;
}

export function cannotListen(host: string, port: number, error: unknown): SetupError {
  const cause = codeOf(error) === 'EADDRINUSE' ? 'it is in use' : messageOf(error);
  return new SetupError(
    `Cannot listen on ${host}, port ${port}: ${cause}. Choose another with --port or --host.`,
  );
}
