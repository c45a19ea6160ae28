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

export const CIRCUITS_CHANGED = 'circuits-changed';

export function circuitsChanged(): JobFailure {
  return new JobFailure(
    CIRCUITS_CHANGED,
    'The job now asks for other circuits than those that went to the device, as after an upgrade of ' +
      "Shotyard. Their shots are kept among the job's runs. Retry it to spend shots on the new ones.",
  );
}
