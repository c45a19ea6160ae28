/** A fault in a text. Line and column count from 1, and a column is one Unicode character. */
export class SourceError extends Error {
  override readonly name = 'SourceError';
  readonly line: number;
  readonly column: number;

  constructor(message: string, line: number, column: number) {
    super(message);
    this.line = line;
    this.column = column;
  }
}

/** A fault on its way out. If it has no offset, the nearest expression or statement lends its own. */
class Fault extends Error {
  offset: number | undefined;
}

export function fail(message: string, offset?: number): never {
  throw Object.assign(new Fault(message), { offset });
}

export function locate(error: unknown, offset: number): unknown {
  if (error instanceof Fault) error.offset ??= offset;
  return error;
}

function sourceError({ message, offset = 0 }: Fault, text: string): SourceError {
  let line = 1;
  let column = 1;
  for (let at = text.startsWith('\ufeff') ? 1 : 0; at < offset; at++) {
    const code = text.charCodeAt(at);
    const isSecondHalf = code >= 0xdc00 && code <= 0xdfff;
    if (code === 10 || (code === 13 && text[at + 1] !== '\n')) {
      line += 1;
      column = 1;
    } else if (!isSecondHalf) {
      column += 1;
    }
  }
  return new SourceError(message, line, column);
}

/** Runs a reader of `text`. Lines are counted only if it fails. */
export function withSource<Result>(text: string, read: () => Result): Result {
  try {
    return read();
  } catch (error) {
    throw error instanceof Fault ? sourceError(error, text) : error;
  }
}
