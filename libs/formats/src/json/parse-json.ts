import { InputError, LIMITS, quoted, type Path } from '@shotyard/contracts';
import { printParseErrorCode, visit } from 'jsonc-parser';

const QUOTE = 0x22;
const BACKSLASH = 0x5c;
const COMMA = 0x2c;
const COLON = 0x3a;
const [OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = [0x5b, 0x5d, 0x7b, 0x7d];

function errorAt(text: string, offset: number, path: Path, message: string): InputError {
  let line = 1;
  let lineStart = 0;
  for (const lineEnd of text.slice(0, offset).matchAll(/\r\n?|\n/g)) {
    line++;
    lineStart = lineEnd.index + lineEnd[0].length;
  }
  const position = { line, column: offset - lineStart + 1 };
  // A position is within the text that the path names, which here is the document as a whole.
  const where = path.length > 0 ? InputError.at(path, message).message : message;
  return InputError.at([], where, position);
}

/** The position of the quote that closes the string opened at `start`, or the end of the text. */
function endOfString(text: string, start: number): number {
  for (let end = text.indexOf('"', start + 1); end >= 0; end = text.indexOf('"', end + 1)) {
    let backslashes = 0;
    while (text.charCodeAt(end - 1 - backslashes) === BACKSLASH) backslashes++;
    if (backslashes % 2 === 0) return end;
  }
  return text.length;
}

function keyAt(text: string, start: number, end: number): string {
  const raw = text.slice(start + 1, end);
  try {
    return raw.includes('\\') ? (JSON.parse(`"${raw}"`) as string) : raw;
  } catch {
    return raw;
  }
}

/**
 * Refuses what `JSON.parse` lets through: deep nesting, and a key given twice, where it would
 * silently drop a value (a term of an observable, say). Faults of syntax are left to the parser.
 */
function checkStructure(text: string): void {
  const path: (string | number)[] = [];
  const keys: (Set<string> | undefined)[] = [];
  let [stringStart, stringEnd] = [0, 0];
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    const top = path.length - 1;
    if (code === QUOTE) {
      stringStart = at;
      at = stringEnd = endOfString(text, at);
    } else if (code === OPEN_LIST || code === OPEN_OBJECT) {
      if (path.length === LIMITS.jsonDepth) {
        throw errorAt(text, at, [], `Lists and objects nest more than ${LIMITS.jsonDepth} deep.`);
      }
      path.push(0);
      keys.push(code === OPEN_OBJECT ? new Set() : undefined);
    } else if (code === CLOSE_LIST || code === CLOSE_OBJECT) {
      path.pop();
      keys.pop();
    } else if (code === COMMA && top >= 0 && !keys[top]) {
      path[top] = (path[top] as number) + 1;
    } else if (code === COLON && keys[top] && stringEnd > stringStart) {
      const key = keyAt(text, stringStart, stringEnd);
      if (keys[top].has(key)) {
        throw errorAt(text, stringStart, path.slice(0, top), `${quoted(key)} is given twice.`);
      }
      keys[top].add(key);
      path[top] = key;
      stringStart = stringEnd;
    }
  }
}

/** `JSON.parse` does not always say where the fault is, so a slower parser looks for it. */
function throwSyntaxError(text: string): never {
  const onError = (code: Parameters<typeof printParseErrorCode>[0], offset: number): never => {
    const words = printParseErrorCode(code).replace(/\B[A-Z]/g, ' $&');
    const bareWord = /^-?(NaN|Infinity)/.test(text.slice(offset, offset + 9));
    const cause = bareWord ? 'numbers must be finite' : words.toLowerCase();
    const found = text.slice(offset, offset + 24).split(/[\r\n]/)[0];
    const place = text.trim() === '' ? ', but it is empty' : found && `, at ${quoted(found)}`;
    throw errorAt(text, offset, [], `This is not valid JSON: ${cause}${place}.`);
  };
  visit(text, { onError }, { disallowComments: true });
  throw InputError.at([], 'This is not valid JSON.');
}

/** Like `JSON.parse`, but any fault is an `InputError` with its line and column. */
export function parseJson(text: string): unknown {
  checkStructure(text);
  try {
    return JSON.parse(text);
  } catch {
    throwSyntaxError(text);
  }
}
