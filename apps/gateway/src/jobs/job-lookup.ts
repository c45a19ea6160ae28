import { ConflictException } from '@nestjs/common';
import type { Job } from '@shotyard/contracts';
import { expecting } from '../http/not-found.ts';

export const found = expecting('job');

/** The answer to something that the job's status does not allow. */
export function wrongStatus({ status, error }: Job, rule: string): ConflictException {
  const state = status === 'failed' ? `has failed (${error?.message})` : `is ${status}`;
  return new ConflictException(`The job ${state}. ${rule}`);
}
