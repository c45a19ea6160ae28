/** The command line, the environment or a file that they name is at fault. */
export class UsageError extends Error {
  override readonly name = 'UsageError';
}
