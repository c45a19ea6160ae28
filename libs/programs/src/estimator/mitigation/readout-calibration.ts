import type { Shots } from '@shotyard/engines';
import { dot } from '@shotyard/linalg';
import type { PauliString } from '@shotyard/quantum';
import { sliceShots } from '../../execution/shots.ts';
import type { MeasurementPlan } from '../measurement-plan.ts';
import { meanSigns } from '../shot-statistics.ts';

/** Dividing by a number that is nearer to zero than this many of its errors has no standard error. */
const FEWEST_ERRORS = 5;
/** As for other shots, two more of each outcome are imagined: they add this over shots squared. */
const IMAGINED_VARIANCE = 8;

/** Qubits whose parity the calibration could not tell from noise. */
export interface Unreadable {
  readonly qubits: readonly number[];
  readonly fidelity: number;
  readonly std: number;
}

/** By the position of a set of qubits, the derivative of a value by that set's fidelity. */
export type Sensitivity = Map<number, number>;

/**
 * With random X gates, readout error multiplies the parity of a set of qubits by a number that does
 * not depend on the state, even where their errors are correlated. This fidelity is measured in |0>.
 */
export class ReadoutCalibration {
  readonly #supports: PauliString[] = [];
  readonly #positions = new Map<string, number>();
  readonly #fidelities: Float64Array;
  /** For each twirl, by how much its fidelities differ from the mean. */
  readonly #deviations: Float64Array[];
  readonly #shots: number;

  /** `shots` have been flipped back, and come in `twirls` equal runs. */
  constructor(
    plans: Iterable<MeasurementPlan>,
    shots: Shots,
    twirls: number,
    bitOf: ReadonlyMap<number, number>,
  ) {
    for (const { groups } of plans) {
      for (const string of groups.flatMap(({ strings }) => strings)) {
        const key = string.qubits.join();
        if (!this.#positions.has(key)) this.#positions.set(key, this.#supports.push(string) - 1);
      }
    }
    const each = shots.count / twirls;
    this.#shots = shots.count;
    this.#fidelities = meanSigns(this.#supports, shots, bitOf);
    this.#deviations = Array.from({ length: twirls }, (_, twirl) =>
      meanSigns(this.#supports, sliceShots(shots, twirl * each, each), bitOf).map(
        (fidelity, i) => fidelity - this.#fidelities[i],
      ),
    );
  }

  unreadable(): Unreadable | undefined {
    for (const [position, { qubits }] of this.#supports.entries()) {
      const fidelity = this.#fidelities[position];
      const std = Math.sqrt(this.covariances([new Map([[position, 1]])])[0]);
      if (fidelity <= FEWEST_ERRORS * std) return { qubits, fidelity, std };
    }
    return undefined;
  }

  /** The plan with each coefficient divided by its string's fidelity. */
  correct(plan: MeasurementPlan): MeasurementPlan {
    const groups = plan.groups.map((group) => {
      const fidelities = group.strings.map((one) => this.#fidelities[this.#positionOf(one)]);
      const shares = group.shares.map((share) => ({
        ...share,
        coefficients: share.coefficients.map((one, i) => one / fidelities[share.strings[i]]),
      }));
      return { ...group, shares };
    });
    return { ...plan, groups };
  }

  /** For each observable of a corrected plan. `means` has the raw mean of each string of each group. */
  sensitivities({ observables, groups }: MeasurementPlan, means: Float64Array[]): Sensitivity[] {
    const all = observables.map((): Sensitivity => new Map());
    groups.forEach(({ strings, shares }, group) => {
      const positions = strings.map((string) => this.#positionOf(string));
      for (const { observable, strings: used, coefficients } of shares) {
        used.forEach((string, i) => {
          const position = positions[string];
          const slope = (-coefficients[i] * means[group][string]) / this.#fidelities[position];
          all[observable].set(position, (all[observable].get(position) ?? 0) + slope);
        });
      }
    });
    return all;
  }

  /**
   * The covariance matrix, row by row, that the calibration gives to some values. Each twirl's
   * effect on a value is added up before squaring, which takes in that the fidelities share shots.
   */
  covariances(values: readonly Sensitivity[]): number[] {
    const twirls = this.#deviations.length;
    const effects = values.map((slopes) =>
      this.#deviations.map((deviations) => weigh(slopes, (position) => deviations[position])),
    );
    return values.flatMap((left, i) =>
      values.map((right, j) => {
        const overlap = weigh(left, (position) => right.get(position) ?? 0);
        const imagined = (IMAGINED_VARIANCE * overlap) / this.#shots ** 2;
        return dot(effects[i], effects[j]) / (twirls * (twirls - 1)) + imagined;
      }),
    );
  }

  #positionOf({ qubits }: PauliString): number {
    return this.#positions.get(qubits.join())!;
  }
}

function weigh(slopes: Sensitivity, valueAt: (position: number) => number): number {
  let sum = 0;
  for (const [position, slope] of slopes) sum += slope * valueAt(position);
  return sum;
}
