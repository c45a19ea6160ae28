import { readTarget } from '@shotyard/compiler';
import {
  deviceNameSchema,
  InputError,
  packedLength,
  parseInput,
  registrationSchema,
  runOutcomeSchema,
  withoutSecrets,
  type DeviceDescription,
  type RunEntry,
} from '@shotyard/contracts';
import { decodeText, parseJson } from '@shotyard/formats';
import type { Settlement } from '@shotyard/store';

export function readRegistration({ name, body }: { name: string; body: Uint8Array }): {
  agent: string;
  device: DeviceDescription;
} {
  parseInput(deviceNameSchema, name, ['name']);
  const registration = parseInput(registrationSchema, parseJson(decodeText(body)));
  try {
    readTarget(registration.device);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(
      error.problems.map((problem) => ({ ...problem, path: `device.${problem.path}` })),
    );
  }
  return registration;
}

/** Shots of another shape would shift every later value. */
function unpack(shots: readonly string[], entries: readonly RunEntry[]): Uint8Array {
  if (shots.length !== entries.length) {
    throw InputError.at(['shots'], `The run has ${entries.length} circuits, not ${shots.length}.`);
  }
  const parts = entries.map((entry, i) => {
    const data = Buffer.from(shots[i], 'base64');
    const width = Math.ceil(entry.numBits / 8);
    const hasSpareBit = (byte: number, at: number): boolean =>
      at % width === width - 1 && byte >> (entry.numBits - 8 * (width - 1)) > 0;
    if (data.length !== packedLength(entry) || data.some(hasSpareBit)) {
      throw InputError.at(['shots', i], `Must be ${entry.shots} shots of ${entry.numBits} bits.`);
    }
    return data;
  });
  return Buffer.concat(parts);
}

export function readOutcome({
  body,
  entries,
}: {
  body: Uint8Array;
  entries: readonly RunEntry[];
}): {
  agent: string;
  settlement: Settlement;
} {
  const outcome = parseInput(runOutcomeSchema, parseJson(decodeText(body)));
  const { agent } = outcome;
  switch (outcome.status) {
    case 'completed': {
      const data = unpack(outcome.shots, entries);
      const ranWith = outcome.descriptionId;
      return { agent, settlement: { status: 'completed', data, rebuilt: false, ranWith } };
    }
    case 'returned':
      return { agent, settlement: { status: 'waiting', returned: true } };
    case 'cancelled':
      return { agent, settlement: { status: 'cancelled' } };
    default: {
      const message = withoutSecrets(outcome.message) || 'no reason was given';
      return { agent, settlement: { status: outcome.status, message } };
    }
  }
}
