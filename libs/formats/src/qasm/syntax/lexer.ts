import { LIMITS, quoted } from '@shotyard/contracts';
import { fail } from '../source-error.ts';

export type TokenKind = 'name' | 'integer' | 'real' | 'string' | 'physical' | 'symbol' | 'end';

const LONGEST_NAME = 1000;
/** A statement is held in memory with all that is nested in it, at about 70 bytes a token. */
const HELD_TOKENS = 5_000_000;

const UNICODE_NAME = /[\p{L}\p{Nl}_][\p{L}\p{Nl}\p{M}\p{Nd}_]*/uy;
const BASED_INTEGER = /0(?:[xX][\da-fA-F][\da-fA-F_]*|[bB][01][01_]*|[oO][0-7][0-7_]*)/y;
const STRING = /"[^"\r\n]*"|'[^'\r\n]*'/y;
const OPERATOR = /(?:\*\*|<<|>>|[-+*/%&|^<>=!])=|\*\*|<<|>>|->|\+\+|&&|\|\|/y;
const REST_OF_LINE = /[^\r\n]*/y;

const codesOf = (characters: string): Uint8Array =>
  Uint8Array.from({ length: 128 }, (_, code) =>
    Number(characters.includes(String.fromCharCode(code))),
  );
const PUNCTUATION = codesOf('()[]{},;:@~#');
const OPERATOR_START = codesOf('+-*/%&|^<>=!');

const UNDERSCORE = 95;
const isDigit = (code: number): boolean => code >= 48 && code <= 57;
const isLetter = (code: number): boolean =>
  (code >= 97 && code <= 122) || (code >= 65 && code <= 90) || code === UNDERSCORE;

/** Holds one token at a time, so that a long program costs no memory here. */
export class Lexer {
  kind: TokenKind = 'end';
  /** A string keeps its quotes, so no two kinds of token share a text. */
  text = '';
  at = 0;
  /** Undefined until the header or a statement shows it. */
  version: 2 | 3 | undefined;
  /** Tokens that the parser's caller may still hold. The parser winds it back as they are let go. */
  held = 0;
  readonly #source: string;
  #end = 0;
  #previousEnd = 0;
  #depth = 0;

  constructor(source: string) {
    this.#source = source;
    this.advance();
  }

  is(text: string): boolean {
    return this.text === text;
  }

  has(kind: TokenKind): boolean {
    return this.kind === kind;
  }

  accept(text: string): boolean {
    if (this.text !== text) return false;
    this.advance();
    return true;
  }

  expect(text: string): void {
    if (!this.accept(text)) this.expected(quoted(text));
  }

  /** A missing semicolon is reported where it belongs, not on the next line. */
  endStatement(): void {
    if (!this.accept(';')) this.expected('";"', this.#previousEnd);
  }

  take(kind: TokenKind, description: string): string {
    const { text } = this;
    if (this.kind !== kind) this.expected(description);
    this.advance();
    return text;
  }

  expected(description: string, at = this.at): never {
    const found = this.kind === 'end' ? 'the end of the text' : quoted(this.text);
    return fail(`Expected ${description}, but found ${found}.`, at);
  }

  /** Parsers call this around each recursion, which bounds the stack. */
  enter(): void {
    if (++this.#depth <= LIMITS.circuitDepth) return;
    fail(`Blocks and brackets may nest at most ${LIMITS.circuitDepth} deep.`, this.at);
  }

  leave(): void {
    this.#depth--;
  }

  advance(): void {
    this.#previousEnd = this.#end;
    const start = this.#skipBlank(this.#end);
    this.at = start;
    if (++this.held > HELD_TOKENS) {
      fail(
        `A statement or a block, together with all subroutines, may have at most ${HELD_TOKENS.toLocaleString('en')} tokens.`,
        start,
      );
    }
    this.#end = this.#scan(start);
    this.text = this.#source.slice(start, this.#end);
  }

  #code(at: number): number {
    return at < this.#source.length ? this.#source.charCodeAt(at) : 0;
  }

  /** Where a match at `start` ends, or 0. */
  #match(pattern: RegExp, start: number): number {
    pattern.lastIndex = start;
    return pattern.test(this.#source) ? pattern.lastIndex : 0;
  }

  #skipBlank(from: number): number {
    const source = this.#source;
    for (let at = from; ;) {
      const code = this.#code(at);
      if (code === 32 || (code >= 9 && code <= 13) || (code > 127 && /\s/.test(source[at]))) {
        at++;
      } else if (code === 47 && source[at + 1] === '/') {
        at = this.#match(REST_OF_LINE, at);
      } else if (code === 47 && source[at + 1] === '*') {
        const close = source.indexOf('*/', at + 2);
        if (close < 0) fail('This comment is never closed.', at);
        at = close + 2;
      } else {
        return at;
      }
    }
  }

  /** Sets the token's kind and gives its end. */
  #scan(start: number): number {
    if (start >= this.#source.length) {
      this.kind = 'end';
      return start;
    }
    const code = this.#code(start);
    if (isLetter(code) || code > 127) return this.#scanName(start);
    this.kind = 'symbol';
    if (PUNCTUATION[code]) return start + 1;
    const next = this.#code(start + 1);
    if (OPERATOR_START[code]) {
      return (OPERATOR_START[next] && this.#match(OPERATOR, start)) || start + 1;
    }
    if (isDigit(code) || (code === 46 && isDigit(next))) return this.#scanNumber(start);
    if (code === 36 && isDigit(next)) {
      this.kind = 'physical';
      return this.#skipDigits(start + 1);
    }
    if (code !== 34 && code !== 39) this.#unexpected(start);
    this.kind = 'string';
    return this.#match(STRING, start) || fail('This string is never closed.', start);
  }

  #scanName(start: number): number {
    this.kind = 'name';
    let end = start;
    let code = this.#code(end);
    while (isLetter(code) || isDigit(code)) code = this.#code(++end);
    const limit = start + LONGEST_NAME;
    if (code > 127) {
      // The pattern sees only a window, since it uses stack in step with the length of a match.
      UNICODE_NAME.lastIndex = 0;
      if (!UNICODE_NAME.test(this.#source.slice(start, limit + 2))) this.#unexpected(start);
      end = start + UNICODE_NAME.lastIndex;
    }
    if (end > limit) fail(`A name may have at most ${LONGEST_NAME} characters.`, start);
    return end;
  }

  #skipDigits(start: number): number {
    let end = start;
    while (isDigit(this.#code(end))) {
      end += this.#code(end + 1) === UNDERSCORE && isDigit(this.#code(end + 2)) ? 2 : 1;
    }
    return end;
  }

  #scanNumber(start: number): number {
    this.kind = 'integer';
    const based = isLetter(this.#code(start + 1)) && this.#match(BASED_INTEGER, start);
    if (based) return based;
    let end = this.#skipDigits(start);
    if (this.#source[end] === '.') {
      this.kind = 'real';
      end = this.#skipDigits(end + 1);
    }
    if (this.#source[end] !== 'e' && this.#source[end] !== 'E') return end;
    const sign = this.#source[end + 1];
    const digits = sign === '+' || sign === '-' ? end + 2 : end + 1;
    if (!isDigit(this.#code(digits))) return end;
    this.kind = 'real';
    return this.#skipDigits(digits);
  }

  #unexpected(at: number): never {
    const point = this.#source.codePointAt(at)!;
    const number = point.toString(16).toUpperCase().padStart(4, '0');
    return fail(`Unexpected character ${quoted(String.fromCodePoint(point))} (U+${number}).`, at);
  }
}
