/** What a result is stored as. */
export type ResultForm = 'json' | 'npz';

/** The backend that a submission names. */
export interface Destination {
  /** Not a device, so it has no noise but the job's own. */
  readonly isSimulator: boolean;
}

/** The keys of a job document that a submission's `params` decide. */
interface JobParts<Input = unknown> {
  readonly input: Input;
  readonly seed?: number;
  readonly noise?: unknown;
  readonly backendOptions?: object;
}

/** Those of a result's files that `Translation.files` asked for. */
export type ResultFiles = Partial<Record<ResultForm, Uint8Array>>;

/**
 * Between one of the Qiskit client's programs and ours of the same name. A `Note` is JSON that is
 * stored with the job: what the document does not say, and never a copy of anything large in it.
 * A job that came through /v1 has none.
 */
export interface Translation<Note = unknown, Input = unknown> {
  /** Throws an `InputError` whose paths start with `params`. */
  toJob(params: unknown, destination: Destination): JobParts<Input> & { readonly note: Note };
  /** The `params` again, for `job.inputs`. The input is as it was stored, with no defaults. */
  toParams(input: Input, note: Note): unknown;
  /** The client's name for a place in the job document, such as `input.pubs[0].circuit`. */
  clientPath(path: string): string;
  /** What `toResult` reads. */
  files(note: Note | undefined): ResultForm[];
  /** The text that the client decodes, in consecutive pieces. */
  toResult(files: ResultFiles, note: Note | undefined): Iterable<string | Uint8Array>;
}
