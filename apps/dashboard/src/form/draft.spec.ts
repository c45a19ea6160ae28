import { expect, it } from 'vitest';
import { Draft } from './draft.ts';

const JOB = `program: estimator
input:
  pubs:
    - circuit: &first |

        OPENQASM 3;
        h q;
      parameters: { "a[1]": [1, 2] }
    - circuit: *first
    - circuit: "OPENQASM 3;\\nh q;"
`;

it.each([
  [{ path: 'program' }, 1],
  [{ path: 'input.pubs[0].circuit', line: 3 }, 7],
  [{ path: 'input.pubs[1].circuit', line: 3 }, 7],
  [{ path: 'input.pubs[2].circuit', line: 2 }, 10],
  [{ path: 'input.pubs[0].parameters["a[1]"][1]' }, 8],
  [{ path: 'input.pubs[1].observables' }, 9],
  [{ path: '', line: 1, column: 40 }, undefined],
])('puts the problem %j on line %s', (problem, line) => {
  expect(new Draft(JOB).place({ ...problem, message: 'No.' }).line).toBe(line);
});

it.each([
  ['{\n"a": 1,\n"a": 2}', 3, 'unique'],
  ['a: 1\nb: [.inf]', 2, 'finite'],
])('refuses %j', (text, line, cause) => {
  const draft = new Draft(text);
  expect(() => draft.value()).toThrow(cause);
  try {
    draft.value();
  } catch ({ problems }) {
    expect(draft.place(problems[0]).line).toBe(line);
  }
});

it('keeps the zeros of a label, and takes a bare circuit for a sampler job', () => {
  expect(new Draft('{ 01: 1 }').value()).toEqual({ '01': 1 });
  const circuit = `${'/'.repeat(80)}\n/* A note */ OPENQASM 3;\nqubit q;`;
  expect(new Draft(circuit).value()).toEqual({
    program: 'sampler',
    input: { pubs: [{ circuit }] },
  });
});
