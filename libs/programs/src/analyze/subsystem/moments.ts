import { InputError } from '@shotyard/contracts';
import type { Matrix } from '@shotyard/linalg';
import type { Observable } from '@shotyard/quantum';
import { undivided, type Analysis, type Asked } from '../analysis.ts';
import type { QuantityOf } from '../quantities.ts';
import type { Questioning } from '../questioning.ts';
import { checkQubits, checkSettingCount } from '../requirements.ts';
import { meanOf, type Formula, type Jackknifed } from '../statistics.ts';
import { spell } from '../visibility.ts';
import { BatchShadows, checkBatches, defaultBatches, whyNoBatches } from './batch-shadows.ts';
import { possibleMethods } from './choose-method.ts';
import { directCost, directOverlaps, whyNotDirect } from './direct-overlap.ts';
import { matrixOf, scaled, vectorOfObservable } from './pauli-vector.ts';
import {
  letterFactors,
  repetitions,
  robustEstimate,
  type Corrections,
  type RobustQuestion,
} from './robust-statistics.ts';
import { batchOverlap, traceMoments, traceMomentsCost } from './trace-moments.ts';

type Moment = Asked<
  QuantityOf<
    'purity' | 'moment' | 'renyi' | 'observable-moment' | 'distillation' | 'pt-moment' | 'p3-ppt'
  >
>;

function orderOf(asked: Moment): number {
  return 'order' in asked ? asked.order : asked.type === 'p3-ppt' ? 3 : 2;
}

/** Of the moments of the orders 2 and up, and then of those with the observable, if there is one. */
function formulaOf(asked: Moment): Formula {
  const order = orderOf(asked);
  const orders = Array.from({ length: order - 1 }, (_, i) => i + 2);
  const names = orders.map((n) => ('transposed' in asked ? `p${n}` : `tr(rho^${n})`));
  if ('observable' in asked) names.push(...orders.map((n) => `tr(O rho^${n})`));
  const positive = (moment: number): number => (moment > 0 ? moment : NaN);
  const of = (values: readonly number[]): number => {
    const highest = values.at(-1)!;
    if (asked.type === 'renyi') return Math.log2(highest) / (1 - order);
    if (asked.type === 'distillation') return highest / positive(values[order - 2]);
    return asked.type === 'p3-ppt' ? values[0] ** 2 - values[1] : highest;
  };
  return { names, of };
}

function readObservable(
  asked: Moment,
  qubits: readonly number[],
  questioning: Questioning,
): Observable | undefined {
  if (!('observable' in asked)) return undefined;
  const path = [...asked.path, 'observable'];
  const observable = questioning.observable(asked.observable, path);
  const outside = observable.terms.find((term) =>
    term.qubits.some((qubit) => !qubits.includes(qubit)),
  );
  if (outside) throw InputError.at(path, `The term ${spell(outside)} acts outside "qubits".`);
  return observable;
}

function readTransposed(
  asked: Moment,
  qubits: readonly number[],
  width: number,
): readonly number[] {
  if (!('transposed' in asked)) return [];
  const path = [...asked.path, 'transposed'];
  checkQubits(asked.transposed, width, 'dataset', path);
  const outside = asked.transposed.findIndex((qubit) => !qubits.includes(qubit));
  if (outside >= 0)
    throw InputError.at(
      [...path, outside],
      `Qubit ${asked.transposed[outside]} is not among "qubits".`,
    );
  return asked.transposed;
}

function directly(
  asked: Moment,
  question: Omit<RobustQuestion, 'point'>,
  { subject: { dataset } }: Questioning,
): Analysis {
  const { qubits, calibrations } = question;
  checkSettingCount(dataset.header, 2, asked.path);
  const cost = directCost(dataset.header, dataset.header, qubits.length);
  const seconds = repetitions(question) * cost.seconds + (calibrations[0]?.seconds ?? 0);
  return undivided({ ...cost, seconds }, async (point) => {
    const side = { dataset, point };
    const purity = async ([own]: Corrections): Promise<Jackknifed[]> => [
      meanOf(
        await directOverlaps(
          side,
          side,
          qubits,
          own.map((factor) => factor ** 2),
        ),
      ),
    ];
    return {
      ...(await robustEstimate({ ...question, point }, purity, formulaOf(asked))),
      method: 'direct',
    };
  });
}

function fromBatches(
  asked: Moment,
  question: Omit<RobustQuestion, 'point'>,
  questioning: Questioning,
): Analysis {
  const { dataset } = questioning.subject;
  const { settings, numQubits } = dataset.header;
  const { qubits, calibrations } = question;
  const order = orderOf(asked);
  const batches = asked.batches ?? defaultBatches(settings, qubits.length, order);
  checkBatches(batches, settings, order, asked.path);
  const observable = readObservable(asked, qubits, questioning);
  const transposed = readTransposed(asked, qubits, numQubits);
  const shadows = new BatchShadows(dataset, qubits, batches);
  const needsMatrices = order > 2 || observable !== undefined;
  const algebra = needsMatrices
    ? traceMomentsCost(batches, qubits.length, order, observable ? 2 : 1)
    : { seconds: 1e-8 * batches * 4 ** qubits.length, memoryBytes: 0 };
  const cost = {
    seconds:
      shadows.seconds + repetitions(question) * algebra.seconds + (calibrations[0]?.seconds ?? 0),
    memoryBytes: shadows.memoryBytes + algebra.memoryBytes,
  };
  return undivided(cost, async (point) => {
    const vectors = await shadows.at(point);
    const operators: (Matrix | undefined)[] = [undefined];
    if (observable) operators.push(matrixOf(vectorOfObservable(observable, qubits)));
    const moments = ([own]: Corrections): Jackknifed[] => {
      const factors = letterFactors(own, (position) => transposed.includes(qubits[position]));
      const corrected = vectors.map((vector) => scaled(vector, factors));
      if (!needsMatrices) return [batchOverlap(corrected, corrected)];
      return traceMoments(corrected.map(matrixOf), order, operators).flat();
    };
    const estimate = await robustEstimate({ ...question, point }, moments, formulaOf(asked));
    return { ...estimate, method: 'batch-shadows', batches };
  });
}

/** Whatever is a function of the trace moments of a subsystem, or of its partial transpose. */
export function moments(asked: Moment, questioning: Questioning): Analysis {
  const { header } = questioning.subject.dataset;
  const qubits = questioning.subsystem(asked.qubits, asked.path);
  const calibrations = [
    questioning.calibrations.read(asked.calibration, header, [...asked.path, 'calibration']),
  ];
  const isPurity = orderOf(asked) === 2 && !('observable' in asked) && !('transposed' in asked);
  const wanted = 'method' in asked ? asked.method : undefined;
  const [method] = possibleMethods(
    { ...asked, method: wanted ?? (isPurity ? undefined : 'batch-shadows') },
    {
      direct: isPurity ? whyNotDirect(header, qubits) : 'The direct method gives only the order 2.',
      'batch-shadows': whyNoBatches(header, qubits),
    },
  );
  return (method === 'direct' ? directly : fromBatches)(
    asked,
    { qubits, calibrations },
    questioning,
  );
}
