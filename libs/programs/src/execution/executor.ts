import type { Circuit } from '@shotyard/circuit';
import type {
  Backend,
  BasesRow,
  ExpectationRow,
  Expectations,
  Placement,
  Probabilities,
  ProbabilityRow,
  Quote,
  Refusal,
  Row,
  SampleRow,
  Shots,
  Work,
} from '@shotyard/engines';
import { sum, upTo } from '@shotyard/linalg';
import type { Observable } from '@shotyard/quantum';
import { hasNoise, splitFinalFlips } from '../noise/final-flips.ts';
import { misread, type Flips } from '../noise/readout.ts';
import { SPELLINGS, basisCircuit } from './basis-circuit.ts';
import { fitCircuit } from './fit-circuit.ts';
import { countHardwareShots } from './hardware-shots.ts';
import { settingsAsRows } from './settings-as-rows.ts';
import { checkShots, joinRuns, shareOf } from './shots.ts';

/** Work that a backend has agreed to: the price of one row, and the way to run rows. */
export interface Execution<Given, Answer> {
  readonly quote: Quote;
  run(rows: readonly Given[], threads: number): Promise<Answer[]>;
}

/** The most that any one row will ask for. */
export interface BasesWork {
  readonly qubits: readonly number[];
  /** Those of `qubits` whose rotation is not the identity in every setting. */
  readonly turned: readonly number[];
  readonly settings: number;
  /** Over all settings. */
  readonly shots: number;
  /** Every rotation is a Clifford gate. */
  readonly clifford?: boolean;
  /** The readout error of each of `qubits`. */
  readonly flips?: readonly (Flips | undefined)[];
}

/** The rows of parameter values that will be run, for a backend that only takes some angles. */
export type RowValues = () => Iterable<Float64Array>;

export const NO_NOISE = { refused: 'it cannot apply the "noise"' };

function repeated(quote: Quote, times: number): Quote {
  return { ...quote, seconds: quote.seconds * times };
}

function misreading<Given extends Row>(
  execution: Execution<Given, Shots>,
  flips: readonly (Flips | undefined)[],
): Execution<Given, Shots> {
  if (!flips.some(Boolean)) return execution;
  const run = async (rows: readonly Given[], threads: number): Promise<Shots[]> => {
    const answers = await execution.run(rows, threads);
    answers.forEach((shots, i) => misread(shots, flips, rows[i].random.fork('readout')));
    return answers;
  };
  return { quote: execution.quote, run };
}

/**
 * A backend as programs see it: it takes any gate and any number of shots, and measures in any
 * basis, by the backend's short cuts where it has them and by plain sampling where not.
 */
export class Executor {
  readonly backend: Backend;
  readonly #options: unknown;
  readonly #workerBytes: number;
  readonly #fitted = new WeakMap<Circuit, Circuit | Refusal>();

  /** `workerBytes` is the memory of the largest worker. */
  constructor(backend: Backend, options: unknown, workerBytes = Infinity) {
    this.#workerBytes = workerBytes;
    this.backend = backend;
    this.#options = options;
  }

  /** The circuit as the backend will run it. A simulator leaves it as it is. */
  place(circuit: Circuit): Placement | Refusal {
    if (this.backend.place) return this.backend.place(circuit, this.#options);
    return { circuit, finalLayout: upTo(circuit.numQubits) };
  }

  /** `shots` is the most that one row will ask for. */
  sampling(
    source: Circuit,
    shots: number,
    values?: RowValues,
  ): Execution<SampleRow, Shots> | Refusal {
    const { circuit, flips } = splitFinalFlips(source);
    if (flips.some(Boolean) && !this.backend.abilities.noise) return NO_NOISE;
    const parts = this.#partsFor(shots);
    const offer = this.#offer({ kind: 'sample', circuit, shots: Math.ceil(shots / parts), values });
    if ('refused' in offer) return offer;
    const run = (rows: readonly SampleRow[], threads: number): Promise<Shots[]> =>
      this.#sampleInParts(offer.circuit, rows, threads);
    return misreading({ quote: repeated(offer.quote, parts), run }, flips);
  }

  /** Every setting of every row takes at least one shot. */
  samplingInBases(
    source: Circuit,
    work: BasesWork,
    values?: RowValues,
  ): Execution<BasesRow, Shots> | Refusal {
    const { flips = [] } = work;
    if (flips.some(Boolean) && !this.backend.abilities.noise) return NO_NOISE;
    const hasShortCut = this.backend.sampleInBases && this.#partsFor(work.shots) === 1;
    const execution = hasShortCut
      ? this.#samplingAllSettings(source, work, values)
      : this.#samplingEachSetting(source, work);
    return 'refused' in execution ? execution : misreading(execution, flips);
  }

  #samplingAllSettings(
    source: Circuit,
    work: BasesWork,
    values?: RowValues,
  ): Execution<BasesRow, Shots> | Refusal {
    const { qubits, settings, shots, clifford } = work;
    const offer = this.#offer({
      kind: 'sample-in-bases',
      circuit: source,
      qubits,
      settings,
      shots,
      clifford,
      values,
    });
    if ('refused' in offer) return offer;
    const { circuit, quote } = offer;
    const run = async (rows: readonly BasesRow[], threads: number): Promise<Shots[]> => {
      const request = { circuit, rows, options: this.#options, threads };
      const answers = await this.backend.sampleInBases!(request);
      countHardwareShots(this.backend, answers);
      const counts = rows.map(({ bases }) => sum(bases.shots));
      checkShots(answers, counts, qubits.length);
      return answers;
    };
    return { quote, run };
  }

  /** Values without shots. Nothing can stand in for this short cut; the quote is for all of `observables`. */
  expectations(
    source: Circuit,
    observables: readonly Observable[],
    values?: RowValues,
  ): Execution<ExpectationRow, Expectations> | Refusal {
    if (!this.backend.expectations) return { refused: 'it gives no exact expectation values' };
    const offer = this.#offer({ kind: 'expectations', circuit: source, observables, values });
    if ('refused' in offer) return offer;
    const { circuit, quote } = offer;
    const run = async (
      rows: readonly ExpectationRow[],
      threads: number,
    ): Promise<Expectations[]> => {
      const { memoryBytes } = quote;
      const request = { circuit, rows, observables, options: this.#options, threads, memoryBytes };
      const answers = await this.backend.expectations!(request);
      if (rows.some((row, i) => answers[i]?.values.length !== row.observables.length)) {
        throw new Error('The backend did not return the values that it was asked for.');
      }
      return answers;
    };
    return { quote, run };
  }

  /** Nothing can stand in for this short cut either. `outcomes` is the most that one row will list. */
  probabilities(
    source: Circuit,
    work: { readonly outcomes: number; readonly sumOfSquares: boolean },
  ): Execution<ProbabilityRow, Probabilities> | Refusal {
    if (!this.backend.probabilities) return { refused: 'it gives no exact probabilities' };
    const { outcomes, sumOfSquares } = work;
    const offer = this.#offer({ kind: 'probabilities', circuit: source, outcomes, sumOfSquares });
    if ('refused' in offer) return offer;
    const { circuit, quote } = offer;
    const run = async (
      rows: readonly ProbabilityRow[],
      threads: number,
    ): Promise<Probabilities[]> => {
      const request = { circuit, rows, sumOfSquares, options: this.#options, threads };
      const answers = await this.backend.probabilities!(request);
      const isAnswered = (row: ProbabilityRow, i: number): boolean =>
        answers[i]?.scaled.length === row.outcomes.count &&
        (!sumOfSquares || answers[i].scaledSumOfSquares !== undefined);
      if (rows.every(isAnswered)) return answers;
      throw new Error('The backend did not return the probabilities that it was asked for.');
    };
    return { quote, run };
  }

  #offer(work: Work): { circuit: Circuit; quote: Quote } | Refusal {
    if (!this.backend.abilities.noise && hasNoise(work.circuit.operations)) return NO_NOISE;
    const circuit = this.#fit(work.circuit);
    if ('refused' in circuit) return circuit;
    const quote = this.backend.quote({ ...work, circuit }, this.#options);
    if ('refused' in quote) return quote;
    if (!quote.elastic) return { circuit, quote };
    const memoryBytes = Math.min(quote.memoryBytes, Math.floor(this.#workerBytes / 2));
    return { circuit, quote: { ...quote, memoryBytes } };
  }

  #fit(source: Circuit): Circuit | Refusal {
    const fitted = this.#fitted.get(source) ?? fitCircuit(source, this.backend.abilities);
    this.#fitted.set(source, fitted);
    return fitted;
  }

  #partsFor(shots: number): number {
    return Math.max(1, Math.ceil(shots / (this.backend.abilities.maxShots ?? Infinity)));
  }

  async #sampleInParts(
    circuit: Circuit,
    whole: readonly SampleRow[],
    threads: number,
  ): Promise<Shots[]> {
    const parts = whole.map(({ shots }) => this.#partsFor(shots));
    const isSplit = parts.some((count) => count > 1);
    const rows = isSplit ? whole.flatMap((row, i) => splitRow(row, parts[i])) : whole;
    const answers = await this.backend.sample({ circuit, rows, options: this.#options, threads });
    countHardwareShots(this.backend, answers);
    const counts = rows.map(({ shots }) => shots);
    checkShots(answers, counts, sum(circuit.registers.map(({ size }) => size)));
    return isSplit ? joinRuns(answers, parts) : answers;
  }

  #samplingEachSetting(source: Circuit, work: BasesWork): Execution<BasesRow, Shots> | Refusal {
    const { qubits, turned, settings, shots } = work;
    const body = this.#fit(source);
    if ('refused' in body) return body;
    const spelled = SPELLINGS.map((spell) => basisCircuit(body, qubits, turned, spell));
    const circuit = spelled.find((one) => !('refused' in this.#fit(one))) ?? spelled[0];
    const sampling = this.sampling(circuit, Math.ceil(shots / settings));
    if ('refused' in sampling) return sampling;
    const run = async (rows: readonly BasesRow[], threads: number): Promise<Shots[]> => {
      const settingRows = rows.flatMap((row) => settingsAsRows(row, turned));
      const lengths = rows.map(({ bases }) => bases.shots.length);
      return joinRuns(await sampling.run(settingRows, threads), lengths);
    };
    return { quote: repeated(sampling.quote, settings), run };
  }
}

function splitRow({ values, random, shots }: SampleRow, parts: number): SampleRow[] {
  return Array.from({ length: parts }, (_, part) => ({
    values,
    random: random.fork('part', part),
    shots: shareOf(shots, parts, part),
  }));
}
