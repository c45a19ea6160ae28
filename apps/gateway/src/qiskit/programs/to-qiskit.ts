import { InputError } from '@shotyard/contracts';
import { unwrapPassthrough } from './executor-passthrough.ts';
import type { ResultFiles, ResultForm } from './translation.ts';
import { TRANSLATIONS } from './translations.ts';

const CHUNK_CHARACTERS = 2 ** 20;

const SETTINGS: readonly [RegExp, string][] = [
  [/^session\b/, 'session_id'],
  [/^maxSeconds\b/, 'cost'],
];

export interface NotedJob {
  readonly program: string;
  /** As `toJobDocument` gave it. A job that came through /v1 has none. */
  readonly note: string | undefined;
}

const parseNote = (note: string | undefined): unknown =>
  note === undefined ? undefined : JSON.parse(note);

/** Joins small pieces of text, so that the chunks are few and no string is as long as the whole. */
function toChunks(pieces: Iterable<string | Uint8Array>): Uint8Array[] {
  const chunks: Uint8Array[] = [];
  let text = '';
  const flush = (): void => {
    if (text) chunks.push(Buffer.from(text));
    text = '';
  };
  for (const piece of pieces) {
    if (typeof piece === 'string') text += piece;
    if (typeof piece !== 'string' || text.length > CHUNK_CHARACTERS) flush();
    if (typeof piece !== 'string') chunks.push(piece);
  }
  flush();
  return chunks;
}

/** The stored files that `toQiskitResult` needs. Cheap enough for the event loop. */
export function resultFiles({ program, note }: NotedJob): ResultForm[] {
  return TRANSLATIONS.get(program)?.files(parseNote(note)) ?? ['json'];
}

/** The body of `GET /jobs/{id}/results`. A program that the client lacks gives its own JSON. */
export function toQiskitResult({ program, note, ...files }: NotedJob & ResultFiles): Uint8Array[] {
  const translation = TRANSLATIONS.get(program);
  return toChunks(translation?.toResult(files, parseNote(note)) ?? [files.json!]);
}

/** The JSON of a job's `params`, for `job.inputs`. A job that came through /v1 gives its `input`. */
export function toQiskitParams({
  program,
  note,
  document,
}: NotedJob & { document: string }): Uint8Array[] {
  // A campaign's job has no document of its own.
  const { input = {} } = JSON.parse(document || '{}') as { input?: unknown };
  const translation = note === undefined ? undefined : TRANSLATIONS.get(program);
  const params = JSON.stringify(translation?.toParams(input, parseNote(note)) ?? input);
  return toChunks([unwrapPassthrough(params)]);
}

/** A refusal of a translated document, with the places as the client sent them. Cheap. */
export function inClientTerms(program: string, { problems }: InputError): InputError {
  const rename = (path: string): string => {
    const setting = SETTINGS.find(([ours]) => ours.test(path));
    if (setting) return path.replace(...setting);
    return TRANSLATIONS.get(program)?.clientPath(path) ?? path;
  };
  return new InputError(problems.map((problem) => ({ ...problem, path: rename(problem.path) })));
}
