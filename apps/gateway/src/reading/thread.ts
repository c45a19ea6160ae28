// The gateway's reading thread: whatever takes time in step with a user's data is done here.
import { InputError, type InputProblem } from '@shotyard/contracts';
import { checkCircuit, circuitToQasm3 } from './read-circuit.ts';
import { checkJob, outlineJob } from './read-job.ts';
import { resultToCsv } from './result-csv.ts';

const TASKS = { outlineJob, checkJob, checkCircuit, circuitToQasm3, resultToCsv };

export type Tasks = typeof TASKS;
/** An error loses its class on the way between threads. */
export type Outcome<Answer> = { answer: Answer } | { problems: readonly InputProblem[] };

export default function perform(order: { task: keyof Tasks; argument: never }): Outcome<unknown> {
  try {
    return { answer: TASKS[order.task](order.argument) };
  } catch (error) {
    if (error instanceof InputError) return { problems: error.problems };
    throw error;
  }
}
