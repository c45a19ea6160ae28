import type { Quote, Refusal } from '@shotyard/engines';
import { NO_NOISE, type Executor } from '../execution/executor.ts';
import { truncationsOf } from '../results/truncation.ts';
import { emptyEstimates, type Estimation, type Question } from './estimation.ts';

/** All the observables together bound the memory, but a row spends time only on its own set. */
function rowQuote(executor: Executor, question: Question, forAll: Quote): Quote {
  const { circuit, values, observables, sets } = question;
  if (sets.length === 1) return forAll;
  const sizes = sets.map((set) => set.reduce((sum, i) => sum + observables[i].terms.length, 0));
  const largest = sets[sizes.indexOf(sizes.reduce((most, size) => Math.max(most, size)))];
  const members = largest.map((index) => observables[index]);
  const forOne = executor.expectations(circuit, members, values);
  return 'refused' in forOne ? forAll : { ...forAll, seconds: forOne.quote.seconds };
}

/** With `isMisread`, the question's observables have taken in a readout error. */
export function exactEstimation(
  executor: Executor,
  question: Question,
  isMisread: boolean,
): Estimation | Refusal {
  if (isMisread && !executor.backend.abilities.noise) return NO_NOISE;
  const execution = executor.expectations(question.circuit, question.observables, question.values);
  if ('refused' in execution) return execution;
  return {
    quote: rowQuote(executor, question, execution.quote),
    shotBytes: 0,
    parts: 1,
    conclude: (findings) => findings,
    async run(rows, threads) {
      const answers = await execution.run(
        rows.map(({ values, random, set }) => ({
          values,
          random,
          observables: question.sets[set],
        })),
        threads,
      );
      const estimates = emptyEstimates(rows.length, question);
      answers.forEach(({ values }, row) => estimates.evs.set(values, row * values.length));
      const dropped = answers.flatMap((answer) => answer.dropped ?? []);
      return { ...estimates, truncations: truncationsOf(answers), dropped };
    },
  };
}
