import type { core } from 'zod';
import { quoted } from './input-error.ts';
import { didYouMean } from './nearest-name.ts';

const TYPE_NAMES = new Map([
  ['string', 'a string'],
  ['number', 'a number'],
  ['int', 'an integer'],
  ['boolean', 'true or false'],
  ['array', 'a list'],
  ['tuple', 'a list'],
  ['object', 'an object'],
  ['record', 'an object'],
]);

function describeValue(value: unknown): string {
  if (typeof value === 'string') return `the string ${quoted(value)}`;
  if (Array.isArray(value)) return 'a list';
  if (typeof value === 'object' && value !== null) return 'an object';
  if (typeof value === 'number') return String(value);
  return value === undefined ? 'nothing' : JSON.stringify(value);
}

function alternatives(names: readonly string[]): string {
  if (names.length === 1) return names[0];
  return `${names.slice(0, -1).join(', ')} or ${names.at(-1)}`;
}

export function wrongType(expected: readonly string[], value: unknown): string {
  const names = new Set(expected.map((type) => TYPE_NAMES.get(type) ?? type));
  return `Expected ${alternatives([...names])}, but got ${describeValue(value)}.`;
}

export function wrongValue(allowed: readonly unknown[], value: unknown): string {
  const names = allowed.filter((name) => typeof name === 'string');
  const hint = typeof value === 'string' ? didYouMean(value, names) : '';
  const listed = allowed.map((name) => JSON.stringify(name));
  const expected = listed.length > 20 ? 'a known name' : alternatives(listed);
  return `Expected ${expected}, but got ${describeValue(value)}.${hint}`;
}

export function wrongLength(bound: string, limit: number | bigint, length: number): string {
  return `Expected ${bound} ${limit} ${Number(limit) === 1 ? 'item' : 'items'}, but got ${length}.`;
}

function outOfRange(bound: string, limit: number | bigint, value: unknown): string {
  if (Array.isArray(value)) return wrongLength(bound, limit, value.length);
  if (typeof value !== 'string') return `Must be ${bound} ${limit}, but is ${String(value)}.`;
  if (value === '') return 'Must not be empty.';
  return `Expected ${bound} ${limit} characters, but got ${value.length}.`;
}

/** Needs the issue's input, which Zod keeps under `reportInput`. */
export function describeIssue(issue: core.$ZodIssue): string {
  switch (issue.code) {
    case 'invalid_type':
      return wrongType([issue.expected], issue.input);
    case 'invalid_value':
      return wrongValue(issue.values, issue.input);
    case 'too_small': {
      const bound = issue.inclusive === false ? 'above' : 'at least';
      return outOfRange(issue.exact ? 'exactly' : bound, issue.minimum, issue.input);
    }
    case 'too_big': {
      const bound = issue.inclusive === false ? 'below' : 'at most';
      return outOfRange(issue.exact ? 'exactly' : bound, issue.maximum, issue.input);
    }
    default:
      return issue.message;
  }
}
