import { formatPath, InputError, type DatasetHeader, type Path } from '@shotyard/contracts';
import { isPauli } from '@shotyard/datasets';
import { sum } from '@shotyard/linalg';
import type { Observable } from '@shotyard/quantum';
import type { Analysis, Asked } from '../analysis.ts';
import type { Calibration } from '../calibration.ts';
import { isPovm } from '../duals.ts';
import type { Estimate, QuantityOf } from '../quantities.ts';
import type { Questioning } from '../questioning.ts';
import { checkSettingCount, checkStates, readingSeconds, whyNoShadows } from '../requirements.ts';
import { spell } from '../visibility.ts';
import { chooseReading, type Reading } from './choose-reading.ts';
import { dualEstimates, FEW_SETTINGS } from './dual-estimates.ts';
import { matchingBases } from './matching-bases.ts';

type Expectation = Asked<QuantityOf<'expectation'>>;
type Method = NonNullable<Expectation['method']>;

/** Observables that need all of a point's data at once are taken about this many seconds at a time. */
const CHUNK_SECONDS = 2;
const BYTES_PER_TERM = 200;

/** Expectations with the same key are estimated in one pass over the data. */
export function passOf({ method, marginals, medianOfMeans, calibration }: Expectation): string {
  return JSON.stringify([method, marginals, medianOfMeans, calibration]);
}

function chooseMethod(asked: Expectation, header: DatasetHeader): Method {
  const { marginals, medianOfMeans, path } = asked;
  const pauli = isPauli(header.measurement);
  const mustMatch = pauli && (!header.random || header.settings === 1);
  const method =
    asked.method ?? (marginals ? 'marginals' : mustMatch ? 'matching-bases' : 'canonical');
  const refuse = (key: string, message: string): never => {
    throw InputError.at([...path, key], message);
  };
  if (marginals && method !== 'marginals')
    refuse('marginals', 'These are for the method "marginals".');
  if (marginals) checkStates(marginals, header.numQubits, [...path, 'marginals']);
  if (method === 'matching-bases') {
    if (!pauli) refuse('method', 'This needs data in the bases of X, Y and Z.');
    if (medianOfMeans)
      refuse('medianOfMeans', 'The method "matching-bases" has no median of means.');
    return method;
  }
  const reason = whyNoShadows(header);
  if (reason)
    throw InputError.at(path, reason + (pauli ? ' Use the method "matching-bases".' : ''));
  if (method !== 'canonical' && !isPovm(header.measurement)) {
    refuse('method', 'This needs a POVM with a finite list of effects, such as Pauli shadows.');
  }
  checkSettingCount(header, Math.max(2, medianOfMeans ?? 0), path);
  return method;
}

function fewSettingsWarning(
  { terms }: Observable,
  reading: Reading,
  settings: number,
  path: Path,
): string | undefined {
  const rare = terms.find(
    (term) => term.qubits.length > 0 && settings * reading.chance(term) < FEW_SETTINGS,
  );
  return (
    rare &&
    `${formatPath(path)}: Fewer than ${FEW_SETTINGS} settings are expected to say anything of the ` +
      `term ${spell(rare)}, so errors that depend on it are rough.`
  );
}

function chunksOf(costs: readonly number[]): number[][] {
  const chunks: number[][] = [];
  let room = 0;
  costs.forEach((cost, index) => {
    if (chunks.length === 0 || cost > room) {
      chunks.push([]);
      room = CHUNK_SECONDS;
    }
    chunks.at(-1)!.push(index);
    room -= cost;
  });
  return chunks;
}

function byMatching(
  { subject: { dataset } }: Questioning,
  observables: readonly Observable[],
  calibration: Calibration | undefined,
): Pick<Analysis<Estimate[]>, 'run' | 'conclude'> {
  const { measurement } = dataset.header;
  const bases = measurement.kind === 'bases' ? measurement.bases : [];
  return {
    run: async ({ point }) =>
      matchingBases({ dataset, bases, observables, point, g: await calibration?.at(point) }),
    conclude: ([estimates]) => estimates,
  };
}

/** Analyses for expectations of one pass, with the positions in `group` that each of them answers. */
export function expectations(
  group: readonly Expectation[],
  questioning: Questioning,
): { analysis: Analysis; members: number[] }[] {
  const { dataset, job } = questioning.subject;
  const { header } = dataset;
  const [first] = group;
  const { medianOfMeans } = first;
  const method = chooseMethod(first, header);
  const calibration = questioning.calibrations.read(first.calibration, header, [
    ...first.path,
    'calibration',
  ]);
  const reading = chooseReading(
    dataset,
    method === 'matching-bases' ? 'canonical' : method,
    first.marginals,
  );
  let warning: string | undefined;
  const all = group.map(({ observable: source, path }) => {
    const observable = questioning.observable(source, [...path, 'observable']);
    questioning.visibility.check(observable, [...path, 'observable']);
    warning ??= fewSettingsWarning(observable, reading, header.settings, path);
    return observable;
  });
  if (warning && method !== 'matching-bases') job.warn(warning);

  const costs = all.map(
    ({ terms }) =>
      header.settings *
      (sum(terms.map((term) => reading.seconds(term, terms.length === 1))) +
        (terms.length > 1 ? 2e-9 : 0)),
  );
  const divisible =
    method !== 'matching-bases' && !reading.adaptive && !medianOfMeans && !calibration;
  const shots = header.shotsPerSetting * Math.min(header.settings, header.settingsPerBlock);
  return (divisible ? [[...all.keys()]] : chunksOf(costs)).map((members) => {
    const observables = members.map((index) => all[index]);
    const terms = sum(observables.map((observable) => observable.terms.length));
    const analysis = {
      seconds:
        sum(members.map((index) => costs[index])) +
        readingSeconds(header) +
        (calibration?.seconds ?? 0),
      memoryBytes:
        BYTES_PER_TERM * terms + shots * (24 + (reading.countsMatches ? 0 : 2 * header.numQubits)),
      partBytes: 32 * terms + 8 * members.length * (medianOfMeans ?? 0),
      divisible,
      ...(method === 'matching-bases'
        ? byMatching(questioning, observables, calibration)
        : dualEstimates({ dataset, observables, reading, method, medianOfMeans, calibration })),
    };
    return { analysis, members };
  });
}
