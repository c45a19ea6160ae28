import type { CircuitOutline, Job, ProgramName, Programs } from '@shotyard/client';
import { readJson } from '../parts/files.ts';
import { useLoad, type Load } from '../shell/use-load.ts';

export const MOST_JSON_BYTES = 64 * 2 ** 20;

export interface Subject {
  readonly job: Job;
  /** 0 for a program without PUBs. */
  readonly pub: number;
  /** Of that PUB's circuit, if there is one. */
  readonly outline: CircuitOutline | undefined;
}

export interface ViewProps<Name extends ProgramName> extends Subject {
  readonly result: Programs[Name]['result'];
}

/** A job's result or its document. Null if it is too large. */
export function useJson<Value>(
  operation: 'getJobResult' | 'getJobDocument',
  { id }: Job,
): Load<Value | null> {
  return useLoad(`${operation} ${id}`, async ({ client, signal }) => {
    return (
      (await readJson<Value>(client.stream(operation, { id }, { signal }), MOST_JSON_BYTES)) ?? null
    );
  });
}
