import { InputError, type Path } from '@shotyard/contracts';
import { SourceError } from './qasm/index.ts';

/** Runs a parser on the text at `path` of a request, so that its errors name path, line and column. */
export function parseAt<Parsed>(path: Path, parse: () => Parsed): Parsed {
  try {
    return parse();
  } catch (error) {
    throw error instanceof SourceError ? InputError.at(path, error.message, error) : error;
  }
}
