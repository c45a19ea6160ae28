// tr(rho sigma) is the mean, over settings and pairs of shots, of a product over the qubits: 2 where
// the two shots agree and -1 where they differ. That is 2^k (-2)^-D for the Hamming distance D.
import type { DatasetHeader } from '@shotyard/contracts';
import { readVector, SETTING_TOLERANCE, type Block, type Dataset } from '@shotyard/datasets';
import { secondMoments } from '../duals.ts';
import { readingSeconds, whyNoShadows } from '../requirements.ts';

/** One point of a dataset. */
export interface Side {
  readonly dataset: Dataset;
  readonly point: number;
}

/** One setting of a block. */
interface Shots {
  readonly block: Block;
  readonly setting: number;
}

/** The sum of the product over all pairs of a shot on the left and a shot on the right. */
type PairSum = (left: Shots, right: Shots) => number;

const LARGEST_HISTOGRAM = 22;
/** Qubits that share a table when shots are compared pair by pair. */
const CHUNK = 10;

export function whyNotDirect(header: DatasetHeader, qubits: readonly number[]): string | undefined {
  const { measurement, shotsPerSetting } = header;
  const isUniform = (qubit: number): boolean =>
    secondMoments(measurement, qubit).every((row, i) =>
      row.every((entry, j) => Math.abs(entry - Number(i === j) / 3) < 1e-9),
    );
  if (
    measurement.kind === 'dilation' ||
    measurement.kind === 'brickwork' ||
    !qubits.every(isUniform)
  ) {
    return 'The direct method needs uniformly random one-qubit bases.';
  }
  if (shotsPerSetting < 2) return 'The direct method needs at least 2 shots for each setting.';
  return measurement.kind === 'unknown' ? undefined : whyNoShadows(header);
}

function histogramSteps(qubits: number): number {
  return qubits > LARGEST_HISTOGRAM ? Infinity : (qubits + 3) * 2 ** qubits;
}

function pairSteps(qubits: number, pairs: number): number {
  return pairs * (1 + Math.ceil(qubits / CHUNK));
}

export function directCost(
  left: DatasetHeader,
  right: DatasetHeader,
  qubits: number,
): { seconds: number; memoryBytes: number } {
  const shots = left.shotsPerSetting + right.shotsPerSetting;
  const byHistogram = histogramSteps(qubits);
  const byPairs = pairSteps(qubits, left.shotsPerSetting * right.shotsPerSetting);
  const steps = Math.min(byHistogram, byPairs) + shots * qubits + 200;
  return {
    seconds: readingSeconds(left) + readingSeconds(right) + 1e-9 * steps * left.settings,
    memoryBytes:
      32 * left.settings + shots * (4 + qubits) + (byHistogram <= byPairs ? 8 * 2 ** qubits : 0),
  };
}

/** `strengths` has, for each qubit, the product of the two sides' corrections. */
const agreeing = (strength: number): number => (1 + 3 * strength) / 2;
const differing = (strength: number): number => (1 - 3 * strength) / 2;

function byHistogram(
  qubits: readonly number[],
  strengths: readonly number[],
  most: number,
): PairSum {
  const histogram = new Float64Array(2 ** qubits.length);
  const outcomes = new Int32Array(most);
  return (left, right) => {
    histogram.fill(0);
    left.block.readOutcomes(left.setting, qubits, outcomes);
    for (let shot = 0; shot < left.block.form.shotsPerSetting; shot++) histogram[outcomes[shot]]++;
    for (let i = 0, stride = 1; i < qubits.length; i++, stride *= 2) {
      const [same, other] = [agreeing(strengths[i]), differing(strengths[i])];
      for (let outer = 0; outer < histogram.length; outer += 2 * stride) {
        for (let at = outer; at < outer + stride; at++) {
          const zero = histogram[at];
          const one = histogram[at + stride];
          histogram[at] = same * zero + other * one;
          histogram[at + stride] = other * zero + same * one;
        }
      }
    }
    right.block.readOutcomes(right.setting, qubits, outcomes);
    let total = 0;
    for (let shot = 0; shot < right.block.form.shotsPerSetting; shot++)
      total += histogram[outcomes[shot]];
    return total;
  };
}

function byPairs(qubits: readonly number[], strengths: readonly number[], most: number): PairSum {
  const chunks = Array.from({ length: Math.ceil(qubits.length / CHUNK) }, (_, chunk) => {
    const own = strengths.slice(CHUNK * chunk, CHUNK * (chunk + 1));
    const table = new Float64Array(2 ** own.length).map((_, flips) =>
      own.reduce(
        (product, strength, i) => product * ((flips >> i) & 1 ? differing : agreeing)(strength),
        1,
      ),
    );
    const outcomes = { left: new Int32Array(most), right: new Int32Array(most) };
    return { qubits: qubits.slice(CHUNK * chunk, CHUNK * (chunk + 1)), table, ...outcomes };
  });
  const products = new Float64Array(most);
  return (left, right) => {
    const [leftShots, rightShots] = [left, right].map(({ block }) => block.form.shotsPerSetting);
    for (const chunk of chunks) {
      left.block.readOutcomes(left.setting, chunk.qubits, chunk.left);
      right.block.readOutcomes(right.setting, chunk.qubits, chunk.right);
    }
    let total = 0;
    for (let shot = 0; shot < leftShots; shot++) {
      products.fill(1, 0, rightShots);
      for (const { table, left: own, right: others } of chunks) {
        for (let other = 0; other < rightShots; other++)
          products[other] *= table[own[shot] ^ others[other]];
      }
      // Leaving a shot's own product out here, and not afterwards, keeps the digits of the others.
      if (left === right) products[shot] = 0;
      for (let other = 0; other < rightShots; other++) total += products[other];
    }
    return total;
  };
}

/** The two sides have equally many settings. If they are one object, so are the two arguments. */
async function forEachSetting(
  left: Side,
  right: Side,
  visit: (left: Shots, right: Shots, index: number) => void,
): Promise<void> {
  for await (const own of left.dataset.spans(left.dataset.whole(left.point))) {
    const range = { point: right.point, start: own.first, end: own.first + own.to };
    for await (const other of left === right ? [own] : right.dataset.spans(range)) {
      for (let setting = other.from; setting < other.to; setting++) {
        const index = other.first + setting;
        const shots = { block: own.block, setting: index - own.first };
        visit(shots, left === right ? shots : { block: other.block, setting }, index);
      }
    }
  }
}

/** Each setting's estimate. With one side given twice it is the purity, and no shot meets itself. */
export async function directOverlaps(
  left: Side,
  right: Side,
  qubits: readonly number[],
  strengths: readonly number[],
): Promise<Float64Array> {
  const [leftShots, rightShots] = [left, right].map(
    ({ dataset }) => dataset.header.shotsPerSetting,
  );
  const useHistogram =
    histogramSteps(qubits.length) <= pairSteps(qubits.length, leftShots * rightShots);
  const pairSum = (useHistogram ? byHistogram : byPairs)(
    qubits,
    strengths,
    Math.max(leftShots, rightShots),
  );
  const selfPairs = left === right ? leftShots : 0;
  const counted = useHistogram
    ? selfPairs * strengths.reduce((product, one) => product * agreeing(one), 1)
    : 0;
  const values = new Float64Array(left.dataset.header.settings);
  await forEachSetting(left, right, (own, other, index) => {
    values[index] = (pairSum(own, other) - counted) / (leftShots * rightShots - selfPairs);
  });
  return values;
}

/** Both have `bases` or `unitaries`. Names the first setting that differs, if there is one. */
export async function whyNotSameSettings(
  left: Side,
  right: Side,
  qubits: readonly number[],
): Promise<string | undefined> {
  const [own, other] = [new Float64Array(3), new Float64Array(3)];
  let reason: string | undefined;
  await forEachSetting(left, right, (first, second, index) => {
    for (const qubit of reason ? [] : qubits) {
      readVector(first.block, first.setting, qubit, own);
      readVector(second.block, second.setting, qubit, other);
      if (own.every((part, i) => Math.abs(part - other[i]) <= 10 * SETTING_TOLERANCE)) continue;
      reason ??= `The direct method needs the same settings in both datasets, and setting ${index} differs on qubit ${qubit}.`;
    }
  });
  return reason;
}
