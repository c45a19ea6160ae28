import { didYouMean, InputError, parseInput, quoted } from '@shotyard/contracts';
import { decodeText, parseJson } from '@shotyard/formats';
import { loadInstalled } from '@shotyard/programs';
import { z } from 'zod';
import { wrapPassthrough } from './executor-passthrough.ts';
import { TRANSLATIONS } from './translations.ts';

const INSTALLED = await loadInstalled();

const refused = (reason: string): z.ZodType =>
  z
    .unknown()
    .refine((value) => !value, reason)
    .optional();

const submissionSchema = z.strictObject({
  program_id: z.string(),
  backend: z.string(),
  params: z.record(z.string(), z.unknown()),
  session_id: z.string().nullish(),
  tags: z.array(z.string()).nullish(),
  cost: z.number().positive().nullish(),
  log_level: z.string().nullish(),
  runtime: z.string().nullish(),
  private: refused('Private jobs are not supported: a job is kept until it is deleted.'),
  calibration_id: refused('A job cannot choose a calibration.'),
});

export interface TranslatedJob {
  /** An ordinary job document, for `Submission`. */
  readonly document: Uint8Array;
  readonly program: string;
  /** JSON text to store with the job. `toQiskitResult` and `toQiskitParams` want it back. */
  readonly note: string;
}

/** `body` is that of the client's `POST /jobs`. Equal bodies give equal documents. */
export function toJobDocument({ body }: { body: Uint8Array }): TranslatedJob {
  const given = parseInput(submissionSchema, parseJson(wrapPassthrough(decodeText(body))));
  const { program_id: program, backend } = given;
  const translation = TRANSLATIONS.get(program);
  if (!translation) {
    const known = [...TRANSLATIONS.keys()];
    const hint = didYouMean(program, known) || ` The programs are ${known.join(', ')}.`;
    throw InputError.at(['program_id'], `The program ${quoted(program)} is not supported.${hint}`);
  }
  const local = INSTALLED.backends.find(({ name }) => name === backend);
  const isSimulator = backend === 'auto' || local?.kind === 'simulator';
  const { note, ...parts } = translation.toJob(given.params, { isSimulator });
  const document = {
    program,
    backend,
    session: given.session_id ?? undefined,
    tags: given.tags ?? undefined,
    maxSeconds: given.cost ?? undefined,
    ...parts,
    // The client has transpiled for gates that the device may lack. Its qubits and folds must stay.
    ...(!isSimulator && !local && { backendOptions: { inPlace: true, ...parts.backendOptions } }),
  };
  return {
    document: Buffer.from(JSON.stringify(document)),
    program,
    note: JSON.stringify(note ?? null),
  };
}
