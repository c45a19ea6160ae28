import { formatPath, InputError, type Path } from './input-error.ts';

const LONGEST_PATH = 255;

/** A key after a dot, an index, or a key in quotes. */
const STEP =
  /\.([^.[\]"\s]+)|\[(\d{1,9})\]|\[("(?:[^"\\\p{Cc}]|\\["\\/bfnrt]|\\u[\da-fA-F]{4})*")\]/guy;

type Fields = Record<string, unknown>;

export const isFields = (value: unknown): value is Fields =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** Reads `input.pubs[0].parameters["a[1]"]`. Nothing if the text is no path. */
export function parsePath(text: string): Path | undefined {
  if (text.length > LONGEST_PATH) return undefined;
  const steps = [...`.${text}`.matchAll(STEP)];
  if (steps.map(([step]) => step).join('') !== `.${text}`) return undefined;
  return steps.map(
    ([, key, index, inQuotes]) => key ?? (index ? Number(index) : (JSON.parse(inQuotes) as string)),
  );
}

/** The one spelling of a path. Unlike `formatPath`, it cuts no key short. */
export function spellPath(path: Path): string {
  const spell = (step: string | number): string =>
    typeof step === 'string' && /^[\p{L}_][\p{L}\d_]*$/u.test(step)
      ? `.${step}`
      : `[${JSON.stringify(step)}]`;
  return path.map(spell).join('').replace(/^\./, '');
}

/**
 * A copy of a document with a value at a path, which shares all the rest with it. Objects on the
 * way are made if they are absent; lists never grow. `null` removes a key.
 */
export function withValueAt(document: unknown, path: Path, value: unknown, depth = 0): unknown {
  if (depth === path.length) return value;
  const step = path[depth];
  const refusal = (fault: string): InputError =>
    InputError.at([], `The template's ${formatPath(path.slice(0, depth))} ${fault}.`);
  if (typeof step === 'number') {
    if (!Array.isArray(document)) throw refusal(document ? 'is not a list' : 'is absent');
    if (step >= document.length) throw refusal(`has no item ${step}`);
    const items = [...(document as unknown[])];
    items[step] = withValueAt(items[step], path, value, depth + 1);
    return items;
  }
  if (Array.isArray(document)) throw refusal('is a list, whose items are written as [0]');
  if (document !== undefined && !isFields(document)) throw refusal('is not an object');
  const old = document && Object.hasOwn(document, step) ? document[step] : undefined;
  const fields = { ...document, [step]: withValueAt(old, path, value, depth + 1) };
  if (fields[step] === null) delete fields[step];
  return fields;
}

/** What sets one job of a campaign apart from the template. */
export interface Variation {
  /** By path. A long value is given by its digest. */
  readonly coordinates: Readonly<Fields>;
  /** The JSON text of the long values, by digest. */
  readonly values: Readonly<Record<string, string>>;
}

export function applyVariation(template: unknown, { coordinates, values }: Variation): unknown {
  return Object.entries(coordinates).reduce((document, [path, shown]) => {
    const isDigest = typeof shown === 'string' && Object.hasOwn(values, shown);
    return withValueAt(document, parsePath(path)!, isDigest ? JSON.parse(values[shown]) : shown);
  }, template);
}

/** A stored job's document. A campaign's job has the template's text, and a variation. */
export function documentOf(stored: { document: string; variation?: Variation | null }): unknown {
  const document: unknown = JSON.parse(stored.document);
  return stored.variation ? applyVariation(document, stored.variation) : document;
}
