function withSortedKeys(_: string, value: unknown): unknown {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
  return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
}

/** The same text for values that differ only in the order of keys. Hashes of it are stored. */
export function canonicalJson(value: unknown): string {
  return JSON.stringify(value, withSortedKeys);
}
