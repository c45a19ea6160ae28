import { formatBytes, InputError, LIMITS } from '@shotyard/contracts';
import { EXTRAPOLATORS as OUR_EXTRAPOLATORS } from '@shotyard/programs';
import { nest } from './nest.ts';
import { primitiveResult, StoredArrays, type PubResult } from './primitive-result.ts';
import type { PrimitiveNote, PubNote } from './pubs.ts';
import { EXTRAPOLATORS, type Methods, type Zne } from './resilience.ts';
import { Pieces, tagged } from './tagged.ts';
import type { ResultFiles } from './translation.ts';

const CLASSES = { pub: 'EstimatorPubResult', field: 'ndarray' };

/** By the numbers that stand for them in an npz result. */
const CLIENT_NAMES = OUR_EXTRAPOLATORS.map(
  (ours) => [...EXTRAPOLATORS].find(([, name]) => name === ours)![0],
);

interface EstimatorPubNote extends PubNote {
  /** As the PUB gave it. */
  readonly precision?: number;
  readonly targetPrecision: number;
  /** Absent where exact values were allowed. */
  readonly shots?: number;
  readonly randomizations?: number;
}

export interface EstimatorNote extends PrimitiveNote<EstimatorPubNote> {
  /** As they were asked for. None of them is applied where there is no noise. */
  readonly methods: Methods;
  readonly isNoiseless: boolean;
}

/** The estimator has not counted the curves that are only made here. */
function checkFlatCurves(stored: StoredArrays, pubs: number, zne: Zne): void {
  const points = zne.extrapolator.length * zne.extrapolated_noise_factors.length;
  let bytes = 0;
  for (let pub = 0; pub < pubs; pub++) {
    bytes +=
      8 * (3 * zne.noise_factors.length + 2 * points) * stored.archive.array(`pub${pub}_evs`).size;
  }
  if (bytes <= LIMITS.resultBytes) return;
  const limit = formatBytes(LIMITS.resultBytes);
  throw InputError.at([], `With its curves this result takes over ${limit}. Fetch it from /v1.`);
}

/** With no noise to amplify, every factor and every curve has the one value. */
function flatCurves(stored: StoredArrays, pub: number, zne: Zne): PubResult['fields'] {
  const repeated = (list: string, axes: number[]): unknown => {
    const array = stored.archive.array(`pub${pub}_${list}`);
    const [values, times] = [array.reals(), axes.reduce((a, b) => a * b)];
    const data = new Float64Array(values.length * times);
    values.forEach((value, i) => data.fill(value, i * times, (i + 1) * times));
    return stored.reals([...array.shape, ...axes], data);
  };
  const factors = [zne.noise_factors.length];
  const points = [zne.extrapolator.length, zne.extrapolated_noise_factors.length];
  return {
    evs_noise_factors: repeated('evs', factors),
    stds_noise_factors: repeated('stds', factors),
    ensemble_stds_noise_factors: repeated('stds', factors),
    evs_extrapolated: repeated('evs', points),
    stds_extrapolated: repeated('stds', points),
  };
}

function fittedCurves(
  stored: StoredArrays,
  pub: number,
  zne: Zne | undefined,
): PubResult['fields'] {
  const copy = (list: string): unknown => stored.copy(`pub${pub}_${list}`);
  const curves = (list: string): unknown => {
    if (!zne) return undefined;
    const array = stored.archive.array(`pub${pub}_${list}`);
    const points = [zne.extrapolator.length, zne.extrapolated_noise_factors.length];
    return stored.reals([...array.shape.slice(0, -1), ...points], array.reals());
  };
  return {
    evs_noise_factors: copy('evsAtFactors'),
    stds_noise_factors: copy('stdsAtFactors'),
    ensemble_stds_noise_factors: copy('shotStdsAtFactors') ?? copy('stdsAtFactors'),
    evs_extrapolated: curves('evsOnCurves'),
    stds_extrapolated: curves('stdsOnCurves'),
  };
}

/** Nothing unless the PUB's values were extrapolated. */
function fitMetadata(stored: StoredArrays, pub: number): object | undefined {
  if (!stored.archive.has(`pub${pub}_extrapolators`)) return undefined;
  const array = stored.archive.array(`pub${pub}_extrapolators`);
  const codes = array.reals();
  const names = new Pieces([JSON.stringify(nest(array.shape, (i) => CLIENT_NAMES[codes[i]]))]);
  return {
    extrapolator: stored.isTagged && array.shape.length > 0 ? tagged('ndarray', names) : names,
    noise_factors_reached: stored.copy(`pub${pub}_noiseFactors`),
    misfit: stored.copy(`pub${pub}_misfits`),
  };
}

/** For each basis. Nothing where the estimator has chosen the number. */
function shotsOf(
  stds: Float64Array,
  pub: number,
  note: EstimatorNote | undefined,
): number | undefined {
  const { shots, randomizations } = note?.pubs[pub] ?? {};
  if (!note || !shots) return stds.every((std) => std === 0) ? 0 : undefined;
  // Partial folds round the shots up, unless twirling has done so.
  const foldsPartly = note.methods.zne?.noise_factors.some((factor) => factor % 2 !== 1);
  return foldsPartly && !note.isNoiseless && !randomizations ? undefined : shots;
}

function pubResult(stored: StoredArrays, pub: number, note: EstimatorNote | undefined): PubResult {
  const copy = (list: string): unknown => stored.copy(`pub${pub}_${list}`);
  const [own, zne] = [note?.pubs[pub], note?.methods.zne];
  const stds = stored.archive.array(`pub${pub}_stds`);
  const fit = fitMetadata(stored, pub);
  // The client's own plots look for the factors in each PUB's metadata.
  const asked = zne && { ...zne, extrapolator: undefined, extrapolators: zne.extrapolator };
  return {
    shape: stds.shape,
    fields: {
      evs: copy('evs'),
      stds: copy('stds'),
      ensemble_standard_error: copy('shotStds') ?? copy('stds'),
      ...(zne && note?.isNoiseless ? flatCurves(stored, pub, zne) : fittedCurves(stored, pub, zne)),
    },
    metadata: {
      shots: shotsOf(stds.reals(), pub, note),
      target_precision: own?.targetPrecision,
      num_randomizations: own?.randomizations,
      resilience: { zne: (asked ?? fit) && { ...asked, ...fit } },
      bias_bounds: copy('biasBounds'),
      ...stored.metadataOf(pub, own),
    },
  };
}

/** What was applied, which is nothing where there was no noise. */
function jobMetadata({ methods, isNoiseless }: EstimatorNote): object {
  const applied = (isAsked: unknown): boolean => Boolean(isAsked) && !isNoiseless;
  return {
    dynamical_decoupling: { enable: false },
    twirling: {
      enable_gates: applied(methods.twirlsGates),
      enable_measure: applied(methods.twirlsMeasurements),
      strategy: 'active',
    },
    resilience: {
      measure_mitigation: applied(methods.readout),
      zne_mitigation: applied(methods.zne),
      pec_mitigation: false,
      zne: methods.zne,
    },
  };
}

export function estimatorResult(
  { npz }: ResultFiles,
  note: EstimatorNote | undefined,
): Iterable<string> {
  const stored = new StoredArrays(npz!, note?.isTagged ?? true);
  if (note?.isNoiseless && note.methods.zne)
    checkFlatCurves(stored, note.pubs.length, note.methods.zne);
  function* pubs(): Generator<PubResult> {
    for (let pub = 0; stored.archive.has(`pub${pub}_evs`); pub++)
      yield pubResult(stored, pub, note);
  }
  return primitiveResult(
    pubs(),
    note ? jobMetadata(note) : {},
    stored.isTagged ? CLASSES : undefined,
  );
}
