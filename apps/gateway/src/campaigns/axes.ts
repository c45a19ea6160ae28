import { createHash } from 'node:crypto';
import {
  didYouMean,
  InputError,
  LIMITS,
  nestsTooDeep,
  parsePath,
  quoted,
  spellPath,
  withValueAt,
  formatPath,
  type CampaignDocument,
  type Path,
} from '@shotyard/contracts';
import { JOB_KEYS } from '@shotyard/programs';
import { canonicalJson } from '../reading/canonical-json.ts';

/** A value whose JSON is longer is stored once, and its coordinate is its digest. */
const LONGEST_COORDINATE = 120;
const DIGEST_PREFIX = 'sha256:';

export const digestOf = (text: string): string =>
  createHash('sha256').update(text).digest('hex').slice(0, 32);

/** A place in the job document. */
interface Place {
  readonly path: Path;
  readonly name: string;
  /** The names of the places that contain it. */
  readonly ancestors: readonly string[];
}

/** One value for one place. */
export interface Setting {
  readonly place: Place;
  readonly value: unknown;
  /** Where the campaign's document has the value. */
  readonly origin: Path;
  /** Set if the value is long. */
  readonly digest: string | undefined;
  /** `"name":value` in JSON. The job is made from it, so keys keep their order: that of terms matters. */
  readonly coordinate: string;
  /** The same with sorted keys. Jobs' ids and seeds follow from it, so its form can never change. */
  readonly identity: string;
}

/** One step along an axis: a value of the grid, or a whole variation. */
export interface Choice {
  readonly origin: Path;
  readonly settings: readonly Setting[];
}

export type Axis = readonly Choice[];

/** The same for the same settings in any order. */
export function identityOf(settings: readonly Setting[]): string {
  return settings
    .map(({ identity }) => identity)
    .sort()
    .join();
}

function readPlace(text: string, template: unknown, origin: Path): Place {
  const path = parsePath(text);
  if (!path || spellPath(path).length > 255) {
    throw InputError.at(origin, 'Must be a path such as input.pubs[0].parameters.theta.');
  }
  const key = String(path[0]);
  if (!JOB_KEYS.includes(key)) {
    throw InputError.at(origin, `A job has no key ${quoted(key)}.${didYouMean(key, JOB_KEYS)}`);
  }
  try {
    withValueAt(template, path, 0);
  } catch (error) {
    throw error instanceof InputError ? InputError.at(origin, error.message) : error;
  }
  const ancestors = path.slice(1).map((_, depth) => spellPath(path.slice(0, depth + 1)));
  return { path, name: spellPath(path), ancestors };
}

/** As JSON text, a number such as 1e999 would become `null`, which leaves its key out. */
function refuseInfinite(value: unknown, origin: Path): void {
  if (typeof value === 'number' && !Number.isFinite(value)) {
    throw InputError.at(origin, 'Is too large a number.');
  }
  if (typeof value !== 'object' || value === null) return;
  for (const [key, item] of Array.isArray(value) ? value.entries() : Object.entries(value)) {
    if (!Number.isFinite(item)) refuseInfinite(item, [...origin, key]);
  }
}

function toCoordinate(place: Place, text: string): Pick<Setting, 'digest' | 'coordinate'> {
  // Text that looks like a digest is never taken for one.
  const isLong = text.length > LONGEST_COORDINATE || text.startsWith(`"${DIGEST_PREFIX}`);
  const digest = isLong ? DIGEST_PREFIX + digestOf(text) : undefined;
  const coordinate = `${JSON.stringify(place.name)}:${digest ? `"${digest}"` : text}`;
  return { digest, coordinate };
}

function toSetting(place: Place, value: unknown, origin: Path): Setting {
  if (nestsTooDeep(value)) throw InputError.at(origin, 'Is nested too deeply.');
  refuseInfinite(value, origin);
  const text = JSON.stringify(value);
  const sorted = typeof value === 'object' ? canonicalJson(value) : text;
  const { digest, coordinate } = toCoordinate(place, text);
  const identity = sorted === text ? coordinate : toCoordinate(place, sorted).coordinate;
  return { place, value, origin, digest, coordinate, identity };
}

/** Otherwise one value would overwrite another, whose coordinate would then be untrue. */
function refuseOverlap(settings: readonly Setting[]): void {
  const byName = new Map(settings.map((setting) => [setting.place.name, setting]));
  for (const setting of settings) {
    for (const name of [...setting.place.ancestors, setting.place.name]) {
      const other = byName.get(name);
      if (!other || other === setting) continue;
      throw InputError.at(setting.origin, `This place is also set by ${formatPath(other.origin)}.`);
    }
  }
}

function refuseRepeats(axis: Axis): void {
  const seen = new Map<string, Path>();
  for (const { origin, settings } of axis) {
    const identity = identityOf(settings);
    const earlier = seen.get(identity);
    if (earlier) {
      const message = `The same as ${formatPath(earlier)}. To repeat a job, vary its seed.`;
      throw InputError.at(origin, message);
    }
    seen.set(identity, origin);
  }
}

function tooManyJobs(count: number): InputError {
  const most = LIMITS.campaignJobs;
  return InputError.at([], `The campaign would have ${count} jobs. It may have at most ${most}.`);
}

/** The variations as one axis, then those of the grid, with the names of all places that they set. */
export function readAxes(document: CampaignDocument): { axes: Axis[]; names: string[] } {
  const { template, variations = [{}] } = document;
  const grid = Object.entries(document.grid ?? {});
  const count = grid.reduce((product, [, values]) => product * values.length, variations.length);
  if (count > LIMITS.campaignJobs) throw tooManyJobs(count);
  if (nestsTooDeep(template)) throw InputError.at(['template'], 'Is nested too deeply.');
  refuseInfinite(template, ['template']);

  const places = new Map<string, Place>();
  const placeOf = (text: string, origin: Path): Place => {
    if (!places.has(text)) places.set(text, readPlace(text, template, origin));
    if (places.size <= LIMITS.campaignAxes) return places.get(text)!;
    throw InputError.at(origin, `A campaign may vary at most ${LIMITS.campaignAxes} places.`);
  };
  const listed = variations.map((variation, i) => ({
    origin: ['variations', i],
    settings: Object.entries(variation).map(([text, value]) => {
      const origin = ['variations', i, text];
      return toSetting(placeOf(text, origin), value, origin);
    }),
  }));
  const crossed = grid.map(([text, values]) => {
    const place = placeOf(text, ['grid', text]);
    return values.map((value, i) => {
      const origin = ['grid', text, i];
      return { origin, settings: [toSetting(place, value, origin)] };
    });
  });

  const ofGrid = crossed.flatMap(([first]) => first.settings);
  for (const { settings } of listed) refuseOverlap([...settings, ...ofGrid]);
  const axes = [listed, ...crossed];
  axes.forEach(refuseRepeats);
  return { axes, names: [...new Set([...places.values()].map(({ name }) => name))] };
}

/** Every combination of one choice from each axis. The last axis changes fastest. */
export function* combinations(axes: readonly Axis[]): Generator<Choice[]> {
  const count = axes.reduce((product, axis) => product * axis.length, 1);
  for (let point = 0; point < count; point++) {
    let stride = count;
    yield axes.map((axis) => axis[Math.floor(point / (stride /= axis.length)) % axis.length]);
  }
}

export function documentWith(template: unknown, settings: readonly Setting[]): unknown {
  return settings.reduce(
    (document, { place, value }) => withValueAt(document, place.path, value),
    template,
  );
}
