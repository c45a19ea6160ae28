import { LIMITS } from '@shotyard/contracts';
import { fail } from '../source-error.ts';
import type { Lexer } from './lexer.ts';
import type { Expression } from './tree.ts';

const PER_SECOND = new Map([
  ['s', 1],
  ['ms', 1e3],
  ['us', 1e6],
  ['\u00b5s', 1e6],
  ['\u03bcs', 1e6],
  ['ns', 1e9],
]);

function digitsOf(text: string, at: number): string {
  if (text.length > 2 * LIMITS.bits) fail('This number has too many digits.', at);
  return text.includes('_') ? text.replaceAll('_', '') : text;
}

/** An integer, a real number or a duration. */
export function parseNumber(lexer: Lexer): Expression {
  const { at, kind } = lexer;
  const digits = digitsOf(lexer.text, at);
  const value = Number(digits);
  lexer.advance();
  if (lexer.has('name')) {
    if (lexer.accept('dt')) return { kind: 'time', at, value, unit: 'dt' };
    if (lexer.is('im')) fail('Imaginary numbers are not supported.', at);
    const divisor = PER_SECOND.get(lexer.text);
    if (divisor) {
      lexer.advance();
      return { kind: 'time', at, value: value / divisor, unit: 's' };
    }
  }
  if (kind === 'real') return { kind, at, value };
  return { kind: 'integer', at, value: Number.isSafeInteger(value) ? value : BigInt(digits) };
}

export function parseBitstring(lexer: Lexer): Expression {
  const { at, text } = lexer;
  const digits = digitsOf(text.slice(1, -1), at);
  if (digits === '' || /[^01]/.test(digits)) fail('A string of bits holds only 0 and 1.', at);
  lexer.advance();
  return { kind: 'bitstring', at, digits };
}

export function parsePhysicalQubit(lexer: Lexer): Expression {
  const { at, text } = lexer;
  lexer.advance();
  return { kind: 'physical', at, qubit: Number(digitsOf(text.slice(1), at)) };
}
