import { InputError } from '@shotyard/contracts';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { parseJson } from './parse-json.ts';

function problemOf(text: string) {
  try {
    parseJson(text);
  } catch (error) {
    if (error instanceof InputError) return error.problems[0];
    throw error;
  }
}

describe('parseJson', () => {
  it('agrees with JSON.parse on valid text', () => {
    const agrees = (text: string) => void expect(parseJson(text)).toEqual(JSON.parse(text));
    fc.assert(fc.property(fc.json({ maxDepth: 6 }), agrees), { seed: 1, numRuns: 500 });
    agrees(String.raw`{"a\\": "\":{", "b\"": {"a\\": ["a", "a"]}, "a": 1}`);
  });

  it.each([
    ['{"a": 1,\r\n "b": }', 2, 7, 'value expected'],
    ['{"a": [1, 2,]}', 1, 13, 'value expected'],
    ['{\r"a": NaN}', 2, 6, 'must be finite'],
    ['{"a": "open', 1, 7, 'unexpected end of string'],
    ['', 1, 1, 'value expected'],
    ['{"pubs": [0, {"ZZ": 1,\n"\\u005aZ": 2}]}', 2, 1, 'pubs[1]: "ZZ" is given twice'],
    ['['.repeat(1e6), 1, 65, 'more than 64 deep'],
  ])('places the fault in case %#', (text, line, column, words) => {
    expect(problemOf(text)).toEqual({
      path: '',
      line,
      column,
      message: expect.stringContaining(words),
    });
  });
});
