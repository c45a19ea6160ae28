import { formatPath, InputError } from '@shotyard/contracts';
import { ObservableReader } from '@shotyard/quantum';
import type { JobContext } from '../program.ts';
import { MOST } from './limits.ts';
import { readChannelObject } from './objects/channels.ts';
import { readCounts } from './objects/counts.ts';
import type { Inspected } from './objects/inspected.ts';
import { readOperator } from './objects/operators.ts';
import { readRandom } from './objects/random.ts';
import type { ObjectSource } from './objects/schema.ts';
import { readState } from './objects/states.ts';
import { Asking, type Plan, type Planners } from './questions/asking.ts';
import { COUNTS_PLANNERS } from './questions/counts.ts';
import { ENTANGLEMENT_PLANNERS } from './questions/entanglement.ts';
import { PAULI_PLANNERS } from './questions/pauli-sums.ts';
import { PROCESS_PLANNERS } from './questions/processes.ts';
import type { Question } from './questions/schema.ts';
import { STATE_PLANNERS } from './questions/states.ts';
import type { InspectInput } from './schema.ts';

const PLANNERS: Planners<Question['type']> = {
  ...STATE_PLANNERS,
  ...ENTANGLEMENT_PLANNERS,
  ...PROCESS_PLANNERS,
  ...PAULI_PLANNERS,
  ...COUNTS_PLANNERS,
};

export interface PlannedQuestion extends Required<Plan> {
  readonly type: Question['type'];
  readonly objects: readonly Inspected[];
}

function readObject(
  name: string,
  source: ObjectSource,
  job: JobContext,
  reader: ObservableReader,
): Inspected {
  const path = ['input', 'objects', name];
  switch (source.type) {
    case 'state':
      return readState(source, path, job);
    case 'operator':
      return readOperator(source, path, job, reader);
    case 'channel':
      return readChannelObject(source, path, job);
    case 'counts':
      return readCounts(source.counts, [...path, 'counts']);
    default:
      return readRandom(source, path, job.random.fork('objects', name));
  }
}

function planQuestion(question: Question, asking: Asking): PlannedQuestion {
  const planner = PLANNERS[question.type] as (question: Question, asking: Asking) => Plan;
  const plan = planner(question, asking);
  const objects = [...asking.used];
  const entries = plan.entries ?? 1;
  const scratch = Math.max(entries, plan.scratch ?? 0, ...objects.map((each) => each.entries));
  return {
    type: question.type,
    objects,
    entries,
    scratch,
    work: (plan.work ?? 0) + 10 * scratch,
    answer(made) {
      for (const check of asking.laterChecks) check(made);
      return plan.answer(made);
    },
  };
}

/** Makes no object but the tiniest: the gateway calls it. */
export function prepare(input: InspectInput, job: JobContext): PlannedQuestion[] {
  if (!job.backends.isAuto) {
    throw InputError.at(['backend'], 'This program runs on no backend. Leave it out.');
  }
  const reader = new ObservableReader('operator');
  const objects = new Map(
    Object.entries(input.objects).map(([name, source]) => [
      name,
      readObject(name, source, job, reader),
    ]),
  );

  let entries = 0;
  const planned = input.questions.map((question, i) => {
    const asking = new Asking(objects, ['input', 'questions', i]);
    const plan = planQuestion(question, asking);
    entries += plan.entries;
    if (entries <= MOST.entries) return plan;
    const message = `With this one, the answers come to ${entries} entries. A job has at most ${MOST.entries}.`;
    throw InputError.at(asking.path, message);
  });

  const used = new Set(planned.flatMap((question) => question.objects));
  for (const [name, object] of objects) {
    if (!used.has(object))
      job.warn(`No question asks about ${formatPath(['input', 'objects', name])}.`);
  }
  return planned;
}
