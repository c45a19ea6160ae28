import { distance } from 'fastest-levenshtein';

/** ` Did you mean "x"?` for the known name closest to a mistyped one, or nothing if none is close. */
export function didYouMean(name: string, known: Iterable<string>): string {
  if (name.length > 100) return '';
  const typed = name.toLowerCase();
  let nearest: string | undefined;
  let least = Math.max(2, Math.floor(name.length / 2)) + 1;
  for (const candidate of known) {
    const edits = distance(typed, candidate.toLowerCase());
    if (edits < least && edits < Math.max(name.length, candidate.length)) {
      nearest = candidate;
      least = edits;
    }
  }
  return nearest === undefined ? '' : ` Did you mean ${JSON.stringify(nearest)}?`;
}
