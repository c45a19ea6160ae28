/**
 * An accepted job cannot give a trustworthy result, for a reason that its owner can act on and that
 * was not known at submission. `code` is kebab-case and becomes the job's `error.code`.
 */
export class JobFailure extends Error {
  override readonly name = 'JobFailure';
  readonly code: string;

  constructor(code: string, message: string) {
    super(message);
    this.code = code;
  }
}
