import { deviceNameSchema } from '@shotyard/contracts';
import type { Backend } from '@shotyard/engines';
import type { JobDocument } from '../job-document.ts';
import { findProgram } from '../registry.ts';

/** The backends that a job names and that are not among `local`, and so can only be devices. */
export function deviceNames(document: JobDocument, local: readonly Backend[]): string[] {
  const inInput = findProgram(document.program)?.backendsNamed?.(document.input) ?? [];
  return [...new Set([document.backend, ...inInput])].filter(
    (name) =>
      name !== 'auto' &&
      deviceNameSchema.safeParse(name).success &&
      !local.some((backend) => backend.name === name),
  );
}
