import { JobFailure, quoted } from '@shotyard/contracts';
import type { BasesRow, Refusal, Shots, Truncation } from '@shotyard/engines';
import type { RandomStream } from '@shotyard/linalg';
import { shareOf } from '../../execution/shots.ts';
import { joinTruncations } from '../../results/truncation.ts';
import type { SetRow } from '../estimation.ts';
import { ROTATIONS, basesOf } from '../sampled-estimation.ts';
import { Apparatus, type Setup } from './apparatus.ts';
import { countsOf } from './design.ts';
import { flipAtRandom, flipBack } from './flipped-bases.ts';
import { placementOf } from './placement.ts';
import { ReadoutCalibration, type Unreadable } from './readout-calibration.ts';
import { readTwirls, type Reading } from './twirl-statistics.ts';
import type { Variant } from './variant.ts';

const NO_SHOTS: Shots = { count: 0, numBits: 0, data: new Uint8Array() };

/** What one part of a point finds. The lists go by observable, and then by noise factor. */
export interface Finding {
  readonly factors: number[];
  readonly values: Float64Array;
  readonly shotVariances: Float64Array;
  readonly scatterVariances: Float64Array;
  /** From the calibration, if there is one: a matrix over the factors for each observable. */
  readonly shared: Float64Array;
  readonly unreadable?: Unreadable;
  readonly truncation?: Truncation;
}

/**
 * Takes the shots of a PUB within one shard, so that its calibration is close to them in time and on
 * the same qubits. It never judges shots: a device's shard is first run with dummy ones.
 */
export class Experiment {
  readonly #setup: Setup;
  readonly #apparatus: Apparatus;
  readonly #threads: number;
  readonly #bitOf: ReadonlyMap<number, number>;

  /** Compiles, so it is for shards alone. */
  constructor(setup: Setup, threads: number) {
    this.#setup = setup;
    const placement = this.#accepted(placementOf(setup));
    this.#apparatus = new Apparatus(setup, placement);
    this.#threads = threads;
    this.#bitOf = new Map(setup.design.qubits.map((qubit, bit) => [qubit, bit]));
  }

  /** The rows share one calibration and their choices of folds, and go to the backend together. */
  async run(rows: readonly SetRow[]): Promise<Finding[]> {
    const { design, rounds } = this.#setup;
    const measured = rows.filter(({ set }) => design.plans[set].groups.length > 0);
    const calibration = await this.#calibrate(measured);
    const readings = rows.map((): Reading[] => []);
    const truncations = rows.map((): Truncation[] => []);
    for (const factor of design.factors.keys()) {
      const taken = await this.#take(measured, factor);
      rows.forEach((row, i) => {
        const plan = design.plans[row.set];
        const twirls = taken.get(row) ?? [NO_SHOTS];
        for (const { truncation } of twirls) if (truncation) truncations[i].push(truncation);
        readings[i].push(
          readTwirls(plan, countsOf(plan, rounds), twirls, this.#bitOf, calibration),
        );
      });
    }
    const unreadable = calibration?.unreadable();
    return readings.map((own, row) => ({
      ...this.#gather(own, calibration),
      unreadable,
      truncation: truncations[row].length > 0 ? joinTruncations(truncations[row]) : undefined,
    }));
  }

  #accepted<Offer extends object>(offer: Offer | Refusal): Offer {
    if (!('refused' in offer)) return offer;
    const name = quoted(this.#setup.executor.backend.name);
    throw new JobFailure(
      'backend-refused',
      `Backend ${name} cannot run this circuit: ${offer.refused}.`,
    );
  }

  async #calibrate(rows: readonly SetRow[]): Promise<ReadoutCalibration | undefined> {
    const offer = rows.length > 0 && this.#apparatus.calibration();
    if (!offer) return undefined;
    const { sampling, counts } = this.#accepted(offer);
    const { qubits } = this.#apparatus;
    const random = rows[0].random.fork('calibration');
    const choices = new Uint32Array(counts.length * qubits.length);
    const plain = { qubits, rotations: ROTATIONS, choices, shots: counts };
    const bases = flipAtRandom(plain, random.fork('twirl'));
    const [shots] = await sampling.run(
      [{ values: new Float64Array(), bases, random }],
      this.#threads,
    );
    const plans = new Set(rows.map(({ set }) => this.#setup.design.plans[set]));
    return new ReadoutCalibration(plans, flipBack(shots, bases), counts.length, this.#bitOf);
  }

  /** For each row, the shots of each of its twirls at one noise factor. */
  async #take(rows: readonly SetRow[], factor: number): Promise<Map<SetRow, Shots[]>> {
    const taken = new Map(rows.map((row): [SetRow, Shots[]] => [row, []]));
    if (rows.length === 0) return taken;
    const { parts, rounds } = this.#setup;
    const folding = this.#apparatus.foldings[factor];
    const draws = rows[0].random.fork(factor, 'folds');
    const timesOf = new Map<number, number>();
    for (let round = 0; round < shareOf(rounds, parts, rows[0].part); round++) {
      const shift = folding.drawShift(draws);
      timesOf.set(shift, (timesOf.get(shift) ?? 0) + 1);
    }
    const values = (): Float64Array[] => rows.map((row) => row.values);
    for (const [shift, times] of timesOf) {
      const { variant, sampling } = this.#accepted(this.#apparatus.folded(folding, shift, values));
      const requests = rows.flatMap((row) =>
        this.#requests(row, variant, times, row.random.fork(factor, shift)),
      );
      (await sampling.run(requests, this.#threads)).forEach((shots, i) => {
        taken.get(rows[Math.floor(i / times)])!.push(flipBack(shots, requests[i].bases));
      });
    }
    return taken;
  }

  #requests(
    { values, set }: SetRow,
    variant: Variant,
    times: number,
    random: RandomStream,
  ): BasesRow[] {
    const { design, methods, rounds } = this.#setup;
    const plan = design.plans[set];
    const plain = basesOf(plan, countsOf(plan, rounds), this.#apparatus.qubits, this.#bitOf);
    const draws = random.fork('twirl');
    return Array.from({ length: times }, (_, round) => ({
      values: variant.values(values, draws),
      bases: methods.twirlsMeasurements ? flipAtRandom(plain, draws) : plain,
      random: random.fork(round),
    }));
  }

  #gather(readings: readonly Reading[], calibration?: ReadoutCalibration): Finding {
    const byMember = (numbersOf: (member: number) => number[]): Float64Array =>
      Float64Array.from(readings[0].values.flatMap((_, member) => numbersOf(member)));
    return {
      factors: this.#apparatus.foldings.map(({ noiseFactor }) => noiseFactor),
      values: byMember((i) => readings.map(({ values }) => values[i])),
      shotVariances: byMember((i) => readings.map(({ shotVariances }) => shotVariances[i])),
      scatterVariances: byMember((i) => readings.map((one) => one.scatterVariances[i])),
      shared: byMember(
        (i) => calibration?.covariances(readings.map((one) => one.sensitivities![i])) ?? [],
      ),
    };
  }
}
