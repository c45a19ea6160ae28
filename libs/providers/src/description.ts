import { deviceDescriptionSchema, type DeviceDescription } from '@shotyard/contracts';
import { upTo } from '@shotyard/linalg';
import { Malformed } from './http/failures.ts';
import type { Entry } from './vendor.ts';

/** The shots of a job are held as text while they are read. */
const MOST_EXECUTIONS = 1_000_000;

type Limits = Entry['limits'];
type Published = Omit<DeviceDescription, 'limits' | 'dynamicCircuits'> & {
  readonly limits: Limits & { readonly equalShots: boolean };
};

function least(...values: (number | undefined)[]): number | undefined {
  const given = values.filter((value) => value !== undefined);
  return given.length > 0 ? Math.min(...given) : undefined;
}

/** What a vendor publishes, checked, within the limits that the operator has set. */
export function describeWithin(wanted: Limits, published: Published): DeviceDescription {
  const { limits } = published;
  const maxExecutions = least(limits.maxExecutions, wanted.maxExecutions, MOST_EXECUTIONS);
  const parsed = deviceDescriptionSchema.safeParse({
    ...published,
    limits: {
      maxShots: least(limits.maxShots, wanted.maxShots, maxExecutions),
      maxCircuits: least(limits.maxCircuits, wanted.maxCircuits),
      maxExecutions,
      maxOperations: least(limits.maxOperations, wanted.maxOperations),
      equalShots: limits.equalShots,
    },
  });
  // Through JSON, so that a figure that the vendor lacks leaves no key.
  if (parsed.success) return JSON.parse(JSON.stringify(parsed.data)) as DeviceDescription;
  const [{ path, message }] = parsed.error.issues;
  throw new Malformed(`The vendor describes its machine wrongly (${path.join('.')}: ${message})`);
}

export function allPairs(count: number): number[][] {
  return upTo(count).flatMap((b) => upTo(b).map((a) => [a, b]));
}

/** A fitted probability can lie just outside its range. */
export function chance(value: number | undefined): number | undefined {
  return value === undefined ? undefined : Math.min(Math.max(value, 0), 1);
}

export function infidelity(fidelity: number | null | undefined): number | undefined {
  return typeof fidelity === 'number' ? chance(1 - fidelity) : undefined;
}

export function isoTime(text: string | null | undefined): string | undefined {
  // A time with no zone is UTC, whatever the zone of this machine.
  const time = Date.parse(text?.replace(/T[\d:.]+$/, '$&Z') ?? '');
  return Number.isNaN(time) ? undefined : new Date(time).toISOString();
}
