import { ConflictException, NotFoundException } from '@nestjs/common';
import { quoted, type Job } from '@shotyard/contracts';

export function found<Found>(job: Found | undefined, id: string): Found {
  if (!job) throw new NotFoundException(`There is no job ${quoted(id)}.`);
  return job;
}

/** The answer to something that the job's status does not allow. */
export function wrongStatus({ status, error }: Job, rule: string): ConflictException {
  const state = status === 'failed' ? `has failed (${error?.message})` : `is ${status}`;
  return new ConflictException(`The job ${state}. ${rule}`);
}
