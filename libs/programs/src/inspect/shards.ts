import { formatBytes, InputError } from '@shotyard/contracts';
import type { Shard } from '../program.ts';
import type { PlannedQuestion } from './prepare.ts';

const BASE_BYTES = 64 * 2 ** 20;
const ENTRY_BYTES = 16;
/** Copies of its largest matrix that a question may hold at once, garbage included. */
const SCRATCH_COPIES = 16;
/** As a pair in a list, and once more on its way to the store. */
const ANSWER_BYTES = 128;
/** Multiplications: a few seconds. */
const SHARD_WORK = 2 ** 30;

/** The questions from `first` up to but not including `end`. */
export interface Task {
  readonly first: number;
  readonly end: number;
}

function needsOf(questions: readonly PlannedQuestion[]): { work: number; bytes: number } {
  const objects = new Set(questions.flatMap((question) => question.objects));
  const scratch = Math.max(...questions.map((question) => question.scratch));
  let [work, bytes] = [0, BASE_BYTES + SCRATCH_COPIES * ENTRY_BYTES * scratch];
  for (const question of questions) {
    work += question.work;
    bytes += ANSWER_BYTES * question.entries;
  }
  for (const object of objects) {
    work += object.work;
    bytes += ENTRY_BYTES * object.entries;
  }
  return { work, bytes };
}

/** Neighbouring questions share a shard, and so its objects, while they add little work to it. */
export function packQuestions(
  questions: readonly PlannedQuestion[],
  memoryBytes: number,
): Shard<Task>[] {
  const shards: Shard<Task>[] = [];
  for (let first = 0, end = 1; first < questions.length; first = end++) {
    const alone = needsOf([questions[first]]);
    if (alone.bytes > memoryBytes) {
      const message = `This needs ${formatBytes(alone.bytes)}, but a worker has ${formatBytes(memoryBytes)}.`;
      throw InputError.at(['input', 'questions', first], message);
    }
    let needs = alone;
    for (; end < questions.length; end++) {
      const more = needsOf(questions.slice(first, end + 1));
      if (more.work > alone.work + SHARD_WORK || more.bytes > memoryBytes) break;
      needs = more;
    }
    shards.push({ task: { first, end }, memoryBytes: needs.bytes, parallel: false });
  }
  return shards;
}
