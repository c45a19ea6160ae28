import { bitAt, type Basis, type Dataset } from '@shotyard/datasets';
import { sum } from '@shotyard/linalg';
import type { Observable } from '@shotyard/quantum';
import { noValue } from '../analysis.ts';
import type { GVector } from '../calibration.ts';
import type { Estimate } from '../quantities.ts';
import { spell } from '../visibility.ts';
import { correctedCoefficient, withCalibrationError } from './corrected.ts';
import { MatchSums } from './match-sums.ts';
import { PauliPlanes } from './pauli-planes.ts';

export interface MatchingQuestion {
  readonly dataset: Dataset;
  readonly bases: readonly (readonly Basis[])[];
  readonly observables: readonly Observable[];
  readonly point: number;
  readonly g: GVector | undefined;
}

/** A term's mean over the shots that measure it, and their number. */
interface Seen {
  readonly mean: number;
  readonly shots: number;
}

async function* planesOf({ dataset, bases, point }: MatchingQuestion): AsyncGenerator<PauliPlanes> {
  for await (const span of dataset.spans(dataset.whole(point))) yield new PauliPlanes(span, bases);
}

async function termMeans({
  dataset,
  bases,
  observables,
  point,
}: MatchingQuestion): Promise<Seen[][]> {
  const sums = new MatchSums(
    observables.flatMap(({ terms }) => terms),
    bases,
  );
  for await (const span of dataset.spans(dataset.whole(point))) sums.add(span);
  const { shotsPerSetting } = dataset.header;
  const seen = sums
    .take()
    .map(({ count, total }) => ({ mean: total / count, shots: count * shotsPerSetting }));
  let end = 0;
  return observables.map(({ terms }) => seen.slice(end, (end += terms.length)));
}

/**
 * Terms share shots, so the variance is the sum over shots of the square of all that each one moves
 * the estimate. Given the bases, shots are independent unless they share a twirl: then the sum over
 * settings counts where it is larger.
 */
async function jointVariances(
  question: MatchingQuestion,
  seen: readonly Seen[][],
  wanted: readonly number[],
): Promise<Map<number, number>> {
  const { observables, g, dataset } = question;
  const squares = wanted.map(() => ({ ofShots: 0, ofSettings: 0 }));
  for await (const planes of wanted.length > 0 ? planesOf(question) : []) {
    const { span, shots, parities } = planes;
    const moves = new Float64Array(span.block.settings * shots);
    wanted.forEach((index, place) => {
      observables[index].terms.forEach((term, i) => {
        const { mean, shots: count } = seen[index][i];
        if (count < 2) return;
        const factor = correctedCoefficient(term, g) / Math.sqrt(count * (count - 1));
        planes.forEachMatch(term, (setting) => {
          for (let shot = setting * shots; shot < (setting + 1) * shots; shot++) {
            moves[shot] += factor * (1 - 2 * bitAt(parities, shot) - mean);
          }
        });
      });
      for (let setting = span.from; setting < span.to; setting++) {
        let together = 0;
        for (let shot = setting * shots; shot < (setting + 1) * shots; shot++) {
          squares[place].ofShots += moves[shot] ** 2;
          together += moves[shot];
        }
        squares[place].ofSettings += together ** 2;
      }
      moves.fill(0);
    });
  }
  const { twirled } = dataset.header;
  return new Map(
    squares.map(({ ofShots, ofSettings }, place) => [
      wanted[place],
      Math.max(ofShots, twirled ? ofSettings : 0),
    ]),
  );
}

/** Each term is the mean of its value over only the shots whose bases match it. */
export async function matchingBases(question: MatchingQuestion): Promise<Estimate[]> {
  const { observables, g, dataset } = question;
  const seen = await termMeans(question);
  const sharesTwirls = dataset.header.twirled && dataset.header.shotsPerSetting > 1;
  const joint = [...observables.keys()].filter(
    (index) => sharesTwirls || observables[index].terms.length > 1,
  );
  const variances = await jointVariances(question, seen, joint);
  return observables.map((observable, index) => {
    const { terms } = observable;
    const unseen = terms.filter((_, i) => seen[index][i].shots === 0);
    if (unseen.length > 0) {
      return {
        ...noValue(`No setting measures the term ${spell(unseen[0])}.`),
        unseenTerms: unseen.length,
      };
    }
    const factors = terms.map((term) => correctedCoefficient(term, g));
    const ownVariances = seen[index].map(({ mean, shots }, i) => {
      if (terms[i].qubits.length === 0) return 0;
      // Shots that all agree do not show that the next would: they allow about one that differs.
      if (Math.abs(mean) === 1) return (factors[i] * Math.min(1, 2 / shots)) ** 2;
      return variances.has(index) ? 0 : (factors[i] ** 2 * (1 - mean ** 2)) / (shots - 1);
    });
    const means = seen[index].map(({ mean }) => mean);
    const estimate = {
      value: sum(means.map((mean, i) => factors[i] * mean)),
      stderr: Math.sqrt((variances.get(index) ?? 0) + sum(ownVariances)),
      method: 'matching-bases',
    };
    return withCalibrationError(estimate, observable, means, g);
  });
}
