import type { JobDocument } from './job-document.ts';

function collect(value: object, ids: Set<string>): void {
  if ('id' in value && typeof value.id === 'string') ids.add(value.id);
  const members: unknown[] = Array.isArray(value) ? value : Object.values(value);
  for (const member of members) {
    if (typeof member === 'object' && member !== null) collect(member, ids);
  }
}

/** The distinct ids of the `{id}` circuits in a job. In an input, only they have a text as `id`. */
export function storedCircuitIds(document: JobDocument): string[] {
  const ids = new Set<string>();
  collect([document.input], ids);
  // Postgres refuses even to look for a NUL. `openJob` reports such an id as unknown.
  return [...ids].filter((id) => !id.includes('\0'));
}
