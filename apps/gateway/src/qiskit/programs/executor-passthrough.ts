// The client's `passthrough_data` is kept as the text that it came in. Parsing it would round large
// integers, turn 1.0 into 1, move keys such as "2" to the front, and fail on Python's NaN.
import { createScanner } from 'jsonc-parser';

const KEY = 'passthrough_data';
const PLACE_IN_PARAMS = ['quantum_program', KEY];

interface Token {
  readonly start: number;
  readonly end: number;
  /** Its first character. */
  readonly mark: string;
}

function* tokensOf(text: string): Generator<Token> {
  const scanner = createScanner(text, true);
  for (scanner.scan(); scanner.getTokenOffset() < text.length; scanner.scan()) {
    const start = scanner.getTokenOffset();
    yield { start, end: scanner.getPosition(), mark: text[start] };
  }
}

/** Replaces the text of the value at `place`, if there is one. The rest is neither read nor checked. */
function replaceValue(text: string, place: string[], replace: (value: string) => string): string {
  if (!text.includes(`"${KEY}"`)) return text;
  const keys: string[] = [];
  let previous: Token = { start: 0, end: 0, mark: '' };
  let start: number | undefined;
  for (const token of tokensOf(text)) {
    const { mark } = token;
    const isAtDepth = keys.length === place.length;
    if (start !== undefined && isAtDepth && (mark === ',' || mark === '}')) {
      const value = text.slice(start, token.start).trim();
      return text.slice(0, start) + replace(value) + text.slice(token.start);
    }
    if (mark === '{' || mark === '[') keys.push('');
    else if (mark === '}' || mark === ']') keys.pop();
    else if (mark === ':' && keys.length > 0 && start === undefined) {
      keys[keys.length - 1] = text.slice(previous.start + 1, previous.end - 1);
      if (isAtDepth && keys.every((key, i) => key === place[i])) start = token.end;
    }
    previous = token;
  }
  return text;
}

/** The body of a submission, with the text of its passthrough data in a string. */
export function wrapPassthrough(body: string): string {
  return replaceValue(body, ['params', ...PLACE_IN_PARAMS], (value) => JSON.stringify(value));
}

/** The reverse, for the JSON of `params` alone. */
export function unwrapPassthrough(params: string): string {
  return replaceValue(params, PLACE_IN_PARAMS, (value) => JSON.parse(value) as string);
}

/** Whether it is one JSON value, in which NaN and Infinity count as numbers. */
export function isPythonJson(text: string): boolean {
  try {
    // Within a string, the same replacement does no harm.
    JSON.parse(text.replace(/(?<![\w.\\])(?:NaN|Infinity)(?![\w.])/g, '0'));
    return true;
  } catch {
    return false;
  }
}
