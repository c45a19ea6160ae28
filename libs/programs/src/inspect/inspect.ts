import type { Program, Shard } from '../program.ts';
import type { Recipe } from './objects/inspected.ts';
import { prepare, type PlannedQuestion } from './prepare.ts';
import {
  example,
  inputSchema,
  resultSchema,
  type InspectInput,
  type InspectResult,
} from './schema.ts';
import { packQuestions, type Task } from './shards.ts';
import { table } from './table.ts';

interface Prepared {
  readonly questions: readonly PlannedQuestion[];
  readonly shards: readonly Shard<Task>[];
}

function answerAll(questions: readonly PlannedQuestion[]): object[] {
  const values = new Map<Recipe<unknown>, unknown>();
  const made = <Value>(object: Recipe<Value>): Value => {
    if (!values.has(object)) values.set(object, object.make());
    return values.get(object) as Value;
  };
  return questions.map((question) => ({ type: question.type, ...question.answer(made) }));
}

export const inspect: Program<InspectInput, Prepared, Task, object[], InspectResult> = {
  name: 'inspect',
  description: 'Answers exact questions about small states, operators, channels and counts.',
  input: inputSchema,
  result: resultSchema,
  example,

  prepare(input, job) {
    const questions = prepare(input, job);
    return { questions, shards: packQuestions(questions, job.memoryBytes) };
  },

  plan: ({ shards }) => shards,

  run: ({ questions }, { first, end }) => Promise.resolve(answerAll(questions.slice(first, end))),

  reduce: (_, [shards]) => ({
    result: { answers: shards.flatMap(({ partial }) => partial) },
    arrays: [],
  }),

  table,
};
