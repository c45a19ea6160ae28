import { InputError, type DatasetHeader } from '@shotyard/contracts';
import { sum } from '@shotyard/linalg';
import { noValue, undivided, type Analysis, type Asked } from '../analysis.ts';
import type { QuantityOf } from '../quantities.ts';
import type { Questioning } from '../questioning.ts';
import { checkQubits, companion } from '../requirements.ts';
import { meanOf, type Formula, type Jackknifed } from '../statistics.ts';
import { BatchShadows, checkBatches, defaultBatches, whyNoBatches } from './batch-shadows.ts';
import { possibleMethods } from './choose-method.ts';
import {
  directCost,
  directOverlaps,
  whyNotDirect,
  whyNotSameSettings,
  type Side,
} from './direct-overlap.ts';
import { scaled } from './pauli-vector.ts';
import {
  letterFactors,
  repetitions,
  robustEstimate,
  type Corrections,
} from './robust-statistics.ts';
import { batchOverlap } from './trace-moments.ts';

type Overlap = Asked<QuantityOf<'overlap' | 'fidelity'>>;

/** The sides of each statistic: the overlap, and the two purities. */
const PAIRS = [
  [0, 1],
  [0, 0],
  [1, 1],
];

function formulaOf(asked: Overlap): Formula {
  const of = ([overlap, ...purities]: readonly number[]): number => {
    if (asked.type === 'overlap') return overlap;
    const isMax = asked.normalization === 'max';
    if ((isMax ? Math.max : Math.min)(...purities) <= 0) return NaN;
    return overlap / (isMax ? Math.max(...purities) : Math.sqrt(purities[0] * purities[1]));
  };
  return { names: ['tr(rho sigma)', 'tr(rho^2)', 'tr(sigma^2)'], of };
}

function whyNotPaired(
  [own, other]: readonly DatasetHeader[],
  qubits: readonly number[],
): string | undefined {
  if (own.settings !== other.settings || own.settings < 2) {
    return `The direct method needs the same settings, at least 2, and the datasets have ${own.settings} and ${other.settings}.`;
  }
  const reason = whyNotDirect(other, qubits);
  return whyNotDirect(own, qubits) ?? (reason && `In the other dataset: ${reason}`);
}

async function directStatistics(
  sides: readonly Side[],
  qubits: readonly number[],
  corrections: Corrections,
): Promise<Jackknifed[]> {
  const parts: Jackknifed[] = [];
  for (const [left, right] of PAIRS) {
    const strengths = qubits.map((_, i) => corrections[left][i] * corrections[right][i]);
    parts.push(meanOf(await directOverlaps(sides[left], sides[right], qubits, strengths)));
  }
  return parts;
}

function batchStatistics(
  vectors: readonly Float64Array[][],
  corrections: Corrections,
): Jackknifed[] {
  const corrected = vectors.map((own, side) =>
    own.map((vector) => scaled(vector, letterFactors(corrections[side]))),
  );
  return PAIRS.map(([left, right]) => batchOverlap(corrected[left], corrected[right]));
}

/** Compares the subject's state with that of another dataset. */
export function overlap(asked: Overlap, questioning: Questioning): Analysis {
  const { subject, calibrations: known } = questioning;
  const { path } = asked;
  const other = companion(subject, asked.dataset, [...path, 'dataset']);
  const datasets = [subject.dataset, other.dataset];
  const headers = datasets.map(({ header }) => header);
  const [width, otherWidth] = headers.map(({ numQubits }) => numQubits);
  if (!asked.qubits && width !== otherWidth) {
    throw InputError.at(
      path,
      `The datasets have ${width} and ${otherWidth} qubits. Choose some with "qubits".`,
    );
  }
  const qubits = questioning.subsystem(asked.qubits, path);
  checkQubits(qubits, otherWidth, 'other dataset', [...path, 'qubits']);
  const calibrations = [
    known.read(asked.calibration, headers[0], [...path, 'calibration']),
    known.read(asked.otherCalibration, headers[1], [...path, 'otherCalibration']),
  ];
  const otherReason = whyNoBatches(headers[1], qubits);
  const methods = possibleMethods(asked, {
    direct: whyNotPaired(headers, qubits),
    'batch-shadows':
      whyNoBatches(headers[0], qubits) ?? (otherReason && `In the other dataset: ${otherReason}`),
  });
  const isBlind = headers.some(({ measurement }) => measurement.kind === 'unknown');
  if (isBlind)
    subject.job.warn(
      'A dataset has no settings, so an overlap takes on trust that both have the same.',
    );

  const settings = Math.min(...headers.map((header) => header.settings));
  const batches = asked.batches ?? defaultBatches(settings, qubits.length, 2);
  if (methods[0] === 'batch-shadows') checkBatches(batches, settings, 2, path);
  const canBatch = methods.includes('batch-shadows') && batches > 2;
  const shadows = canBatch
    ? datasets.map((dataset) => new BatchShadows(dataset, qubits, batches))
    : [];
  const direct =
    methods[0] === 'direct'
      ? PAIRS.map(([left, right]) => directCost(headers[left], headers[right], qubits.length))
      : [];
  const cost = {
    seconds:
      sum(
        direct.length > 0
          ? direct.map(({ seconds }) => seconds * repetitions({ qubits, calibrations }))
          : shadows.map(({ seconds }) => seconds),
      ) + sum(calibrations.map((one) => one?.seconds ?? 0)),
    memoryBytes: sum([...direct, ...shadows].map(({ memoryBytes }) => memoryBytes)),
  };

  return undivided(cost, async (point) => {
    const question = { qubits, calibrations, point };
    const own = { dataset: subject.dataset, point };
    // A shot must never meet itself, as it would in two readings of one dataset.
    const sides = [
      own,
      subject.id === asked.dataset ? own : { dataset: other.dataset, point: other.pointFor(point) },
    ];
    if (direct.length > 0) {
      const reason = isBlind ? undefined : await whyNotSameSettings(sides[0], sides[1], qubits);
      if (reason && !canBatch) return noValue(reason);
      if (!reason) {
        const estimate = await robustEstimate(
          question,
          (factors) => directStatistics(sides, qubits, factors),
          formulaOf(asked),
        );
        return { ...estimate, method: 'direct' };
      }
    }
    const vectors = await Promise.all(shadows.map((one, side) => one.at(sides[side].point)));
    const estimate = await robustEstimate(
      question,
      (factors) => batchStatistics(vectors, factors),
      formulaOf(asked),
    );
    return { ...estimate, method: 'batch-shadows', batches };
  });
}
