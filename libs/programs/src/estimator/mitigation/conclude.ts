import { JobFailure, formatPath } from '@shotyard/contracts';
import { shareOf } from '../../execution/shots.ts';
import { truncationOfPub } from '../../results/truncation.ts';
import type { Methods } from '../methods.ts';
import type { PubResult } from '../procedure.ts';
import type { ReadPub } from '../read-pubs.ts';
import type { Setup } from './apparatus.ts';
import type { Finding } from './experiment.ts';
import {
  curveAt,
  extrapolate,
  stdAt,
  stdWith,
  type Extrapolation,
  type Series,
} from './extrapolation.ts';

const MOST_QUBITS_LISTED = 20;

interface Measured extends Series {
  /** `variances` without the scatter between twirls. */
  readonly shotVariances: readonly number[];
}

interface Element {
  readonly constant: number;
  readonly weight: number;
  readonly series: Measured;
  readonly fit: Extrapolation;
}

function checkReadable({ path }: ReadPub, findings: readonly Finding[]): void {
  const unreadable = findings.find((finding) => finding.unreadable)?.unreadable;
  if (!unreadable) return;
  const { qubits, fidelity, std } = unreadable;
  const which =
    qubits.length > MOST_QUBITS_LISTED
      ? `${qubits.length} qubits`
      : `the qubits [${qubits.join(', ')}]`;
  const message =
    `${formatPath(path)}: Readout keeps ${fidelity.toPrecision(2)} +/- ${std.toPrecision(2)} of the ` +
    `parity of ${which}, which is too little to divide by. Give "readout" more "shots" or ` +
    '"randomizations", or measure shorter strings.';
  throw new JobFailure('readout-calibration', message);
}

/** The parts of a point are independent, and count by their shares of its shots. */
function seriesOf({ parts, rounds }: Setup, found: readonly Finding[], member: number): Measured {
  const { length } = found[0].factors;
  const join = (power: number, numberOf: (finding: Finding) => number): number =>
    found.reduce(
      (sum, one, part) => sum + (shareOf(rounds, parts, part) / rounds) ** power * numberOf(one),
      0,
    );
  const places = found[0].factors.map((_, factor) => member * length + factor);
  const shotVariances = places.map((at) => join(2, (one) => one.shotVariances[at]));
  return {
    factors: found[0].factors.map((first, i) => first + join(1, (one) => one.factors[i] - first)),
    values: places.map((at) => join(1, ({ values }) => values[at])),
    shotVariances,
    variances: places.map((at, factor) =>
      Math.max(
        shotVariances[factor],
        join(2, ({ scatterVariances }) => scatterVariances[at]),
      ),
    ),
    shared: places.map((at) =>
      places.map((_, other) => join(2, ({ shared }) => shared[at * length + other] ?? 0)),
    ),
  };
}

function curvesOf(elements: readonly Element[], zne: Methods['zne']): Partial<PubResult> {
  if (!zne?.curvesAt) return {};
  const { extrapolators, curvesAt } = zne;
  const evsOnCurves: (number | null)[] = [];
  const stdsOnCurves: (number | null)[] = [];
  for (const { constant, weight, series } of elements) {
    for (const extrapolator of extrapolators) {
      for (const factor of curvesAt) {
        const point = curveAt(series, extrapolator, factor);
        evsOnCurves.push(point ? constant + weight * point.value : null);
        stdsOnCurves.push(point ? weight * point.std : null);
      }
    }
  }
  return { evsOnCurves, stdsOnCurves };
}

/** `findings` has the parts of each point in turn. */
export function conclude(pub: ReadPub, setup: Setup, findings: readonly Finding[]): PubResult {
  checkReadable(pub, findings);
  const { pairing, sweep } = pub;
  const { design, methods, parts } = setup;
  const byPoint = Array.from({ length: sweep.rows }, (_, point) => {
    const found = findings.slice(point * parts, (point + 1) * parts);
    return design.plans[pairing.setOf(point)].observables.map((scale, member): Element => {
      const series = seriesOf(setup, found, member);
      return { ...scale, series, fit: extrapolate(series, methods.zne?.extrapolators ?? []) };
    });
  }).flat();
  const order = pairing.arrange([Float64Array.from(byPoint.keys())]);
  const elements = Array.from(order, (index) => byPoint[index]);
  const list = (numbersOf: (element: Element) => number | readonly number[]): Float64Array =>
    Float64Array.from(elements.flatMap(numbersOf));

  const reports = findings.map(({ truncation }) => truncation);
  return {
    shape: pairing.shape,
    evs: list(({ constant, weight, fit }) => constant + weight * fit.value),
    stds: list(({ weight, fit }) => weight * fit.std),
    ...(design.twirls && {
      shotStds: list(
        ({ weight, series, fit }) => weight * stdWith(series, fit, series.shotVariances),
      ),
    }),
    ...(methods.zne && {
      noiseFactors: list(({ series }) => series.factors),
      evsAtFactors: list(({ constant, weight, series }) =>
        series.values.map((value) => constant + weight * value),
      ),
      stdsAtFactors: list(({ weight, series }) =>
        series.values.map((_, factor) => weight * stdAt(series, factor)),
      ),
      extrapolators: elements.map(({ fit }) => fit.extrapolator),
      misfits: list(({ fit }) => fit.misfit),
    }),
    ...(methods.zne &&
      design.twirls && {
        shotStdsAtFactors: list(({ weight, series }) => {
          const unscattered = { ...series, variances: series.shotVariances };
          return series.values.map((_, factor) => weight * stdAt(unscattered, factor));
        }),
      }),
    ...curvesOf(elements, methods.zne),
    ...truncationOfPub(reports, parts, (byRow) => pairing.spread(byRow)),
  };
}
