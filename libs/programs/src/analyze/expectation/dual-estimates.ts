import { isPlausible, type Dataset, type Range, type Span } from '@shotyard/datasets';
import { sum } from '@shotyard/linalg';
import type { Observable, PauliTerm } from '@shotyard/quantum';
import { noValue, type Analysis } from '../analysis.ts';
import type { Calibration, GVector } from '../calibration.ts';
import type { Estimate } from '../quantities.ts';
import { batchBounds, errorOfMean, median } from '../statistics.ts';
import { spell } from '../visibility.ts';
import type { Reading } from './choose-reading.ts';
import { correctedCoefficient, withCalibrationError } from './corrected.ts';
import type { Matches } from './match-sums.ts';
import type { Reader } from './readers.ts';

export interface DualQuestion {
  readonly dataset: Dataset;
  readonly observables: readonly Observable[];
  readonly reading: Reading;
  readonly method: string;
  readonly medianOfMeans: number | undefined;
  readonly calibration: Calibration | undefined;
}

/** Sums over some settings: of each observable's estimates and their squares, and for all terms in turn. */
interface Tally {
  readonly totals: Float64Array;
  readonly squares: Float64Array;
  readonly termTotals: Float64Array;
  readonly termCounts: Float64Array;
}

interface Part {
  readonly tally: Tally;
  /** For a median of means: each observable's mean in each batch. */
  readonly batchMeans: Float64Array[];
  readonly g: GVector | undefined;
}

/** The median of many normal means scatters this much more than their mean. */
const MEDIAN_SPREAD = Math.sqrt(Math.PI / 2);

/** With fewer settings that say anything of a term, the scatter of its estimates is itself a guess. */
export const FEW_SETTINGS = 10;

/**
 * Most duals give a little to every setting, so a rare term that no setting has really measured
 * still has a count, and a tiny scatter. If n settings should measure it, its error is at least 2 / n.
 */
function leastError(
  terms: Observable['terms'],
  { reading, dataset }: DualQuestion,
  g: GVector | undefined,
): number {
  if (reading.countsMatches) return 0;
  const squares = terms.map((term) => {
    const expected = dataset.header.settings * reading.chance(term);
    if (expected >= FEW_SETTINGS) return 0;
    return (correctedCoefficient(term, g) * Math.min(1, 2 / expected)) ** 2;
  });
  return Math.sqrt(sum(squares));
}

function emptyTally(observables: readonly Observable[]): Tally {
  const terms = sum(observables.map(({ terms }) => terms.length));
  return {
    totals: new Float64Array(observables.length),
    squares: new Float64Array(observables.length),
    termTotals: new Float64Array(terms),
    termCounts: new Float64Array(terms),
  };
}

/** An observable's terms, its place among the observables, and that of its first term among all terms. */
interface Placed {
  readonly terms: readonly PauliTerm[];
  readonly index: number;
  readonly firstTerm: number;
  /** Left out of its tally, where a large one would swallow the digits of the variance. */
  readonly constant: number;
}

function placesOf(observables: readonly Observable[]): Placed[] {
  let end = 0;
  return observables.map(({ terms }, index) => {
    end += terms.length;
    const identity = terms.length > 1 ? terms.find(({ qubits }) => qubits.length === 0) : undefined;
    return { terms, index, firstTerm: end - terms.length, constant: identity?.coefficient ?? 0 };
  });
}

function addSpan(
  tally: Tally,
  observables: readonly Placed[],
  span: Span,
  reader: Reader,
  g: GVector | undefined,
): void {
  const values = new Float64Array(span.block.settings);
  for (const { terms, index, firstTerm, constant } of observables) {
    values.fill(-constant, span.from, span.to);
    terms.forEach((term, i) => {
      const { count, total } = reader.add(term, correctedCoefficient(term, g), values);
      tally.termCounts[firstTerm + i] += count;
      tally.termTotals[firstTerm + i] += total;
    });
    let [total, squares] = [0, 0];
    for (let setting = span.from; setting < span.to; setting++) {
      total += values[setting];
      squares += values[setting] * values[setting];
    }
    tally.totals[index] += total;
    tally.squares[index] += squares;
  }
}

/** For an observable of one term: a matching setting's estimate is its mean value over its chance. */
function addMatches(
  tally: Tally,
  { terms: [term], index, firstTerm }: Placed,
  { count, total, squares }: Matches,
  reading: Reading,
  g: GVector | undefined,
): void {
  if (count === 0) return;
  const [chance, factor] = [reading.chance(term), correctedCoefficient(term, g)];
  tally.termCounts[firstTerm] += count;
  tally.termTotals[firstTerm] += total / chance;
  tally.totals[index] += factor * (total / chance);
  tally.squares[index] += factor ** 2 * (squares / chance / chance);
}

async function read(question: DualQuestion, range: Range): Promise<Part> {
  const { dataset, observables, reading, medianOfMeans, calibration } = question;
  const g = await calibration?.at(range.point);
  const readerOf = await reading.readersAt(range.point);
  const placed = placesOf(observables);
  const isLone = ({ terms }: Placed): boolean => terms.length === 1 && !!reading.matchSums;
  const [lone, others] = [placed.filter(isLone), placed.filter((one) => !isLone(one))];
  const sums = reading.matchSums?.(lone.map(({ terms }) => terms[0]));
  const tally = emptyTally(observables);
  const batchMeans: Float64Array[] = [];
  for (const { start, end } of medianOfMeans ? batchBounds(range.end, medianOfMeans) : [range]) {
    const before = tally.totals.slice();
    for await (const span of dataset.spans({ point: range.point, start, end })) {
      sums?.add(span);
      if (others.length > 0) addSpan(tally, others, span, readerOf(span), g);
    }
    sums?.take().forEach((matches, i) => addMatches(tally, lone[i], matches, reading, g));
    if (medianOfMeans)
      batchMeans.push(tally.totals.map((total, i) => (total - before[i]) / (end - start)));
  }
  return { tally, batchMeans, g };
}

function joinTallies(parts: readonly Part[]): Tally {
  const joined = (key: keyof Tally): Float64Array =>
    parts[0].tally[key].map((_, i) => parts.reduce((total, { tally }) => total + tally[key][i], 0));
  return {
    totals: joined('totals'),
    squares: joined('squares'),
    termTotals: joined('termTotals'),
    termCounts: joined('termCounts'),
  };
}

function conclude(question: DualQuestion, parts: readonly Part[]): Estimate[] {
  const { dataset, observables, reading, method, medianOfMeans } = question;
  const { settings } = dataset.header;
  const { totals, squares, termTotals, termCounts } = joinTallies(parts);
  const [{ batchMeans, g }] = parts;
  return placesOf(observables).map(({ terms, index, firstTerm: start, constant }) => {
    const end = start + terms.length;
    const counts = termCounts.subarray(start, end);
    const uneven = terms.findIndex(
      (term, i) => reading.countsMatches && !isPlausible(counts[i], settings, reading.chance(term)),
    );
    if (uneven >= 0) {
      return noValue(
        `${counts[uneven]} of the ${settings} settings measure ${spell(terms[uneven])}, which ` +
          'random bases would not do. Use the method "matching-bases".',
      );
    }

    const normOf = (some: typeof terms): number =>
      Math.sqrt(sum(some.map((term) => correctedCoefficient(term, g) ** 2)));
    const varying = terms.filter(({ qubits }) => qubits.length > 0);
    // Settings that all agree do not show that the next would: they allow about one that differs.
    const sampled = errorOfMean(totals[index], squares[index], settings);
    const isSteady = sampled * Math.sqrt(settings) <= 1e-6 * Math.abs(totals[index] / settings);
    const scatter =
      isSteady && counts.some(Boolean)
        ? Math.max(sampled, (2 * normOf(varying)) / settings)
        : sampled;
    // A term that nothing has measured counts as 0, and may be anything from -1 to 1.
    const unseen = terms.filter((_, i) => counts[i] === 0);
    const isMedian = medianOfMeans !== undefined && medianOfMeans > 2;
    const estimate = {
      value:
        constant +
        (medianOfMeans
          ? median(batchMeans.map((means) => means[index]))
          : totals[index] / settings),
      stderr: Math.max(
        Math.hypot(isMedian ? MEDIAN_SPREAD * scatter : scatter, normOf(unseen)),
        leastError(varying, question, g),
      ),
      method,
      batches: medianOfMeans,
      unseenTerms: unseen.length || undefined,
    };
    const means = termTotals.slice(start, end).map((total) => total / settings);
    return withCalibrationError(estimate, { terms }, means, g);
  });
}

/** Expectation values as means, over the settings, of the observables' values in the snapshots. */
export function dualEstimates(question: DualQuestion): Pick<Analysis<Part>, 'run' | 'conclude'> {
  return { run: (range) => read(question, range), conclude: (parts) => conclude(question, parts) };
}
