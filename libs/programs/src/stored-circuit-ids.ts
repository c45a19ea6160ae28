import type { JobDocument } from './job-document.ts';

function collect(key: string, value: object, texts: Set<string>): void {
  const own = (value as Record<string, unknown>)[key];
  if (typeof own === 'string') texts.add(own);
  const members: unknown[] = Array.isArray(value) ? value : Object.values(value);
  for (const member of members) {
    if (typeof member === 'object' && member !== null) collect(key, member, texts);
  }
}

/** The distinct texts that have this key anywhere in a job's input. */
export function textsUnder(key: string, document: JobDocument): string[] {
  const texts = new Set<string>();
  collect(key, [document.input], texts);
  // Postgres refuses even to look for a NUL. `openJob` reports such an id as unknown.
  return [...texts].filter((text) => !text.includes('\0'));
}

/** The distinct ids of the `{id}` circuits in a job. In an input, only they have a text as `id`. */
export function storedCircuitIds(document: JobDocument): string[] {
  return textsUnder('id', document);
}
