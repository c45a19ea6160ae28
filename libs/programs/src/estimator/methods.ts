import { InputError, quoted, type NoiseSource } from '@shotyard/contracts';
import { effortFields } from '../lightcone/schema.ts';
import { cancellationFields, type Mitigation } from './mitigation-schema.ts';
import { unknownsOf } from './mitigation/extrapolation.ts';

export const MITIGATION_PATH = ['input', 'mitigation'];

export interface CancellationOptions {
  readonly biasTolerance: number;
  readonly noise?: NoiseSource;
  readonly maxTerms: number;
  readonly maxNormQubits: number;
}

/** The methods that need no model of the noise. At least one is on. */
export interface Methods extends Pick<Mitigation, 'readout' | 'zne'> {
  readonly twirlsGates: boolean;
  readonly twirlsMeasurements: boolean;
  readonly randomizations?: number;
  readonly shotsPerRandomization?: number;
}

function refuse(message: string, ...place: (string | number)[]): never {
  throw InputError.at([...MITIGATION_PATH, ...place], message);
}

export function readCancellation(mitigation: Mitigation): CancellationOptions {
  const other = (['readout', 'twirling', 'zne'] as const).find((key) => mitigation[key]);
  if (other) {
    refuse(`Error cancellation cannot be combined with ${quoted(other)}. Leave one out.`, other);
  }
  return {
    biasTolerance: mitigation.biasTolerance ?? 0,
    noise: mitigation.noise,
    maxTerms: effortFields.maxTerms.parse(mitigation.maxTerms),
    maxNormQubits: effortFields.maxNormQubits.parse(mitigation.maxNormQubits),
  };
}

function checkZne({ noiseFactors, extrapolators }: NonNullable<Mitigation['zne']>): void {
  noiseFactors.forEach((factor, i) => {
    if (i === 0 || factor > noiseFactors[i - 1]) return;
    refuse('Each noise factor must be larger than the one before.', 'zne', 'noiseFactors', i);
  });
  extrapolators.forEach((name, i) => {
    if (unknownsOf(name) <= noiseFactors.length) return;
    const message = `${quoted(name)} needs ${unknownsOf(name)} noise factors, and there are ${noiseFactors.length}.`;
    refuse(message, 'zne', 'extrapolators', i);
  });
}

export function readMethods(mitigation: Mitigation): Methods {
  const { readout, twirling, zne } = mitigation;
  const stray = Object.keys(cancellationFields).find((key) => key in mitigation);
  if (stray) {
    refuse(`${quoted(stray)} belongs to error cancellation, which needs "type": "pec".`, stray);
  }
  const {
    gates = false,
    measurements = !!readout,
    randomizations,
    shotsPerRandomization,
  } = twirling ?? {};
  if (readout && !measurements) {
    refuse('"readout" works only on twirled measurements.', 'twirling', 'measurements');
  }
  if (twirling && !gates && !measurements) {
    refuse('Neither gates nor measurements are twirled. Leave "twirling" out.', 'twirling');
  }
  if (!readout && !twirling && !zne) refuse('Give "readout", "twirling", "zne" or "type".');
  if (randomizations && shotsPerRandomization) {
    const message = 'Give this or "randomizations". To fix both, set "shots" to their product.';
    refuse(message, 'twirling', 'shotsPerRandomization');
  }
  if (zne) checkZne(zne);
  return {
    readout,
    zne,
    twirlsGates: gates,
    twirlsMeasurements: measurements,
    randomizations,
    shotsPerRandomization,
  };
}
