import { InputError } from '@shotyard/contracts';
import type { Dataset, Range } from '@shotyard/datasets';
import {
  bytesPerShot,
  emptyShots,
  type Probabilities,
  type ProbabilityRow,
} from '@shotyard/engines';
import { sliceShots } from '../../execution/shots.ts';
import { noValue, type Analysis, type Asked, type Subject } from '../analysis.ts';
import type { Estimate, QuantityOf } from '../quantities.ts';
import { readingSeconds, sharesNothing, warnOfNumbering } from '../requirements.ts';
import { idealCircuit } from './ideal-circuit.ts';
import { readShots, shotBatches } from './outcomes.ts';
import { joinScatter, NO_SCATTER, scatterOf, standardError, type Scatter } from './scatter.ts';
import { settingCircuit, type SettingCircuit } from './setting-circuit.ts';

// With p the ideal distribution after a setting, on n qubits:
// xeb = 2^n mean(p(shot)) - 1, and self-xeb = 2^n sum(p^2) - 1.

/** Shots of one state that take more than this, with their probabilities, repeat its simulation. */
const ONE_STATE_BYTES = 2 ** 28;

/** Settings go to the simulator in batches that take about this much. */
const BATCH_BYTES = 2 ** 23;
const BYTES_PER_ROW = 1000;

/** To read one bit of a shot, and to work out one angle of a setting. */
const SECONDS = { bit: 1.5e-9, angle: 60e-9 };

/** `units` has 2^n p for each shot if there is one state, and else its mean for each setting. */
interface Part {
  readonly units: Scatter;
  readonly discardedWeight: number;
}

/** How the settings of a range become rows of one circuit. */
interface Rows {
  readonly dataset: Dataset;
  readonly settings: SettingCircuit;
  /** The most outcomes that a row lists. */
  readonly outcomes: number;
}

async function* rowsOfOneState(
  { dataset, settings, outcomes }: Rows,
  range: Range,
  own: Float64Array,
): AsyncGenerator<ProbabilityRow[]> {
  for await (const { block } of dataset.spans({ point: range.point, start: 0, end: 1 })) {
    const values = settings.values(own, block, 0);
    if (outcomes === 0) {
      yield [{ values, outcomes: emptyShots(0, dataset.header.numQubits) }];
      return;
    }
    for await (const batch of shotBatches(dataset, range, outcomes)) {
      yield [{ values, outcomes: batch }];
    }
  }
}

async function* rowsOfEachSetting(
  { dataset, settings, outcomes }: Rows,
  range: Range,
  own: Float64Array,
): AsyncGenerator<ProbabilityRow[]> {
  const { numQubits } = dataset.header;
  const angles = settings.circuit.parameters.length;
  const rowBytes = BYTES_PER_ROW + 8 * angles + outcomes * (bytesPerShot(numQubits) + 8);
  const size = Math.ceil(BATCH_BYTES / rowBytes);
  for await (const { block, from, to } of dataset.spans(range)) {
    for (let first = from; first < to; first += size) {
      const length = Math.min(size, to - first);
      const shots = emptyShots(length * outcomes, numQubits);
      readShots(block, first * outcomes, shots);
      yield Array.from({ length }, (_, i) => ({
        values: settings.values(own, block, first + i),
        outcomes: sliceShots(shots, i * outcomes, outcomes),
      }));
    }
  }
}

function meanOfRow({ scaled, scaledSumOfSquares }: Probabilities): number {
  return scaledSumOfSquares ?? scaled.reduce((total, one) => total + one / scaled.length, 0);
}

function estimateOf(parts: readonly Part[], isExact: boolean): Estimate {
  const discarded = parts.reduce((most, part) => Math.max(most, part.discardedWeight), 0);
  if (discarded > 0) {
    return noValue(
      `The ideal state was truncated, with a discarded weight of ${discarded.toPrecision(2)}, so ` +
        'its probabilities are not exact. Raise "maxBondDimension", and leave out "cutoff".',
    );
  }
  const units = parts.map((part) => part.units).reduce(joinScatter);
  const stderr = isExact ? 0 : standardError(units);
  if (Number.isFinite(units.mean) && Number.isFinite(stderr)) {
    return { value: units.mean - 1, stderr };
  }
  return noValue('There are too many qubits: the estimate overflows.');
}

/** Shots that all come from one state are independent. Otherwise only the settings are. */
export function crossEntropy(
  asked: Asked<QuantityOf<'xeb' | 'self-xeb'>>,
  subject: Subject,
): Analysis {
  const { dataset, job } = subject;
  const { header } = dataset;
  const { numQubits, measurement, shotsPerSetting } = header;
  const isSelf = asked.type === 'self-xeb';
  const shots = header.settings * shotsPerSetting;
  if (measurement.kind === 'dilation') {
    const message = 'Cross-entropy needs two outcomes for each qubit, and a dilation has four.';
    throw InputError.at(asked.path, message);
  }
  if (shots === 0) throw InputError.at(asked.path, 'The dataset has settings, but no shots.');
  if (shots === 1 && !isSelf) {
    throw InputError.at(
      asked.path,
      'This takes at least 2 shots, with its error, and the dataset has 1.',
    );
  }
  if (measurement.kind === 'unknown') {
    job.warn(
      'The dataset has no settings, so cross-entropy takes its shots as independent, and in the computational basis.',
    );
  }
  warnOfNumbering(subject);

  const ideal = idealCircuit(asked, subject);
  const settings = settingCircuit(ideal.circuit, measurement);
  const { circuit } = settings;
  const isOneState =
    header.settings === 1 || measurement.kind === 'unknown' || sharesNothing(header);
  const mostAtOnce = Math.floor(ONE_STATE_BYTES / (bytesPerShot(numQubits) + 8));
  const listed = isOneState ? Math.min(shots, mostAtOnce) : shotsPerSetting;
  const outcomes = isSelf ? 0 : listed;
  const execution = job.backends.chooseReference(asked.path, circuit, (executor) =>
    executor.probabilities(circuit, { outcomes, sumOfSquares: isSelf }),
  );

  const simulations = isOneState && isSelf ? 1 : Math.ceil(shots / listed);
  const preparing = outcomes * numQubits * SECONDS.bit + circuit.parameters.length * SECONDS.angle;
  const rowsOf = isOneState ? rowsOfOneState : rowsOfEachSetting;
  const analysis: Analysis<Part> = {
    seconds: readingSeconds(header) + simulations * (execution.quote.seconds + preparing),
    memoryBytes: execution.quote.memoryBytes + 2 * BATCH_BYTES,
    divisible: !isOneState,
    async run(range) {
      let units = NO_SCATTER;
      let discardedWeight = 0;
      const own = ideal.valuesAt(range.point);
      for await (const rows of rowsOf({ dataset, settings, outcomes }, range, own)) {
        const answers = await execution.run(rows, 1);
        const values =
          isOneState && !isSelf ? answers[0].scaled : Float64Array.from(answers, meanOfRow);
        units = joinScatter(units, scatterOf(values));
        for (const { truncation } of answers) {
          discardedWeight = Math.max(discardedWeight, truncation?.discardedWeight ?? 0);
        }
      }
      return { units, discardedWeight };
    },
    conclude: (parts) => [estimateOf(parts, isOneState && isSelf)],
  };
  return analysis;
}
