import {
  InputError,
  JobFailure,
  quoted,
  type EarlierJob,
  type JobStanding,
  type Path,
} from '@shotyard/contracts';
import type { JobDocument } from './job-document.ts';
import { textsUnder } from './stored-circuit-ids.ts';

/** It knows only the jobs of the same project. */
export interface EarlierJobSource {
  /** At submission: those of `earlierJobIds(document)` that exist. */
  readonly standings?: ReadonlyMap<string, JobStanding>;
  /** On a worker. */
  readonly read?: (id: string) => Promise<EarlierJob>;
}

/** The distinct ids of the jobs whose results a job reads. In an input, each has the key `job`. */
export function earlierJobIds(document: JobDocument): string[] {
  return textsUnder('job', document);
}

const unknown = (id: string): string => `There is no job ${quoted(id)}.`;

function checkStanding({ program, status }: JobStanding, wanted: string, path: Path): void {
  if (program !== wanted) {
    throw InputError.at(path, `The job's program is ${quoted(program)}, not ${quoted(wanted)}.`);
  }
  if (status !== 'completed') {
    throw InputError.at(path, `The job has no result: its status is ${quoted(status)}.`);
  }
}

/** The jobs that one job names. Nothing keeps them from being deleted, so read each just once. */
export class EarlierJobs {
  readonly #source: EarlierJobSource;

  constructor(source: EarlierJobSource = { standings: new Map() }) {
    this.#source = source;
  }

  /** For `prepare`. Only a submission is refused: a job that has done its reading needs it no more. */
  check(id: string, program: string, path: Path): void {
    const { standings } = this.#source;
    if (!standings) return;
    const standing = standings.get(id);
    if (!standing) throw InputError.at(path, unknown(id));
    checkStanding(standing, program, path);
  }

  /** For `run`: the result as JSON. */
  async result(id: string, program: string, path: Path): Promise<Uint8Array> {
    const { standing, json } = (await this.#source.read?.(id)) ?? {};
    if (standing) checkStanding(standing, program, path);
    if (!json) throw new JobFailure('job-missing', unknown(id));
    return json;
  }
}
