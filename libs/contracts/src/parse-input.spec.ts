import { describe, expect, it } from 'vitest';
import { z } from 'zod';
import { InputError, type InputProblem } from './input-error.ts';
import { nestsTooDeep } from './nesting.ts';
import { observableArraySchema } from './observable-source.ts';
import { parameterValuesSchema } from './parameter-values.ts';
import { parseInput } from './parse-input.ts';
import { MOST_PROBLEMS } from './schema-problems.ts';

const schema = z.strictObject({
  shots: z.int().min(1).max(10).default(5),
  mode: z.enum(['single', 'double']).optional(),
  name: z.string().min(1).nullable().optional(),
  qubits: z.array(z.int().min(0)).max(3).optional(),
  range: z
    .tuple([z.number(), z.number()])
    .refine(([low, high]) => low <= high, 'Must ascend.')
    .optional(),
  step: z
    .discriminatedUnion('type', [
      z.strictObject({ type: z.literal('wait'), seconds: z.number().positive() }),
      z.strictObject({ type: z.literal('stop') }),
    ])
    .optional(),
  observables: observableArraySchema.optional(),
  parameters: parameterValuesSchema.optional(),
});

function problemsOf(value: unknown): readonly InputProblem[] {
  try {
    parseInput(schema, value);
  } catch (error) {
    if (error instanceof InputError) return error.problems;
    throw error;
  }
  return [];
}

function nested(depth: number): unknown {
  return Array.from({ length: depth }).reduce((inner) => [inner], 1);
}

describe('parseInput', () => {
  it('fills in defaults and keeps the rest', () => {
    const value = {
      name: null,
      observables: [['ZI', { XX: [1, 0] }], { terms: [['Z', [0], 1]] }],
      parameters: { constructor: [[1], [2]], b: 0.5 },
    };
    expect(parseInput(schema, value)).toEqual({ ...value, shots: 5 });
  });

  it.each<[unknown, string, string]>([
    [[], '', 'Expected an object, but got a list.'],
    [{ shot: 1 }, 'shot', 'Unknown key "shot". Did you mean "shots"?'],
    [{ 'q\0zzzzzzz': 1 }, '["q\\u0000zzzzzzz"]', 'The keys here are shots, mode'],
    [{ shots: '3' }, 'shots', 'but got the string "3".'],
    [{ shots: 1.5 }, 'shots', 'Expected an integer, but got 1.5.'],
    [{ shots: 11 }, 'shots', 'Must be at most 10, but is 11.'],
    [{ mode: 'singel' }, 'mode', 'Did you mean "single"?'],
    [{ name: '' }, 'name', 'Must not be empty.'],
    [{ qubits: [0, -1] }, 'qubits[1]', 'Must be at least 0, but is -1.'],
    [{ qubits: [0.5] }, 'qubits[0]', 'Expected an integer'],
    [{ qubits: [0, 1, 2, 3] }, 'qubits', 'Expected at most 3 items, but got 4.'],
    [{ range: [1] }, 'range', 'Expected a list of 2 items, but got 1.'],
    [{ range: [2, 1] }, 'range', 'Must ascend.'],
    [{ step: { type: 'wiat' } }, 'step.type', 'Did you mean "wait"?'],
    [{ step: { type: 'wait' } }, 'step.seconds', 'This is required.'],
    [{ step: { type: 'wait', seconds: 0 } }, 'step.seconds', 'Must be above 0'],
    [{ observables: [['Z', 3]] }, 'observables[0][1]', 'a string, an object or a list'],
    [{ observables: { ZZ: 'one' } }, 'observables.ZZ', 'Expected a number or a list'],
    [{ observables: { terms: [['Z', 0, 1]] } }, 'observables.terms[0][1]', 'Expected a list'],
    [{ observables: { term: [['Z', [0], 1]] } }, 'observables.term', 'Did you mean "terms"?'],
    [{ observables: { paulis: [{ label: 'Z' }] } }, 'observables.paulis[0].coeff', 'required'],
    [{ parameters: [[[1, 'pi']]] }, 'parameters[0][0][1]', 'Expected a number or a list'],
    [{ parameters: { a: [1, Infinity] } }, 'parameters.a[1]', 'but got Infinity'],
    [JSON.parse('{"parameters": {"__proto__": 1}}'), 'parameters.__proto__', 'cannot be used'],
  ])('locates the fault in %j', (value, path, message) => {
    expect(problemsOf(value)[0]).toEqual({ path, message: expect.stringContaining(message) });
  });

  it('reports only the first faults of a huge input', () => {
    expect(problemsOf({ parameters: new Array(1e6).fill('x') })).toHaveLength(MOST_PROBLEMS);
  });

  it('refuses nesting that would overflow the stack', () => {
    expect(problemsOf({ parameters: nested(100_000) })[0].message).toContain('nested 64 deep');
  });

  it('places the value in its request', () => {
    expect(() => parseInput(schema, { shots: 0 }, ['jobs', 2])).toThrow('jobs[2].shots: Must be');
  });
});

it('counts levels of nesting', () => {
  expect([64, 65, 100_000].map((depth) => nestsTooDeep(nested(depth)))).toEqual([
    false,
    true,
    true,
  ]);
});
