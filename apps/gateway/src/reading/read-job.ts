import { createHash } from 'node:crypto';
import { BUILT_IN_BACKENDS } from '@shotyard/engines';
import { decodeText, parseJson } from '@shotyard/formats';
import {
  openJob,
  parseCircuitSources,
  parseJobDocument,
  storedCircuitIds,
} from '@shotyard/programs';
import type { NewJob } from '@shotyard/store';

export interface JobRequest {
  readonly body: Uint8Array;
  /** Used if the document has none. */
  readonly spareSeed: number;
  readonly memoryBytes: number;
  /** The sources of the stored circuits that the document names, by id, once they are looked up. */
  readonly circuits: Readonly<Record<string, string>> | undefined;
}

export interface JobOutline {
  readonly circuitIds: string[];
  /** The same for documents that differ only in layout, encoding or defaults spelled out. */
  readonly documentHash: string;
}

export type CheckedJob = Omit<NewJob, 'project' | 'idempotency'>;

/** What must be looked up in the database before a job can be checked. */
export function outlineJob(body: Uint8Array): JobOutline {
  const document = parseJobDocument(parseJson(decodeText(body)));
  const documentHash = createHash('sha256').update(JSON.stringify(document)).digest('hex');
  return { circuitIds: storedCircuitIds(document), documentHash };
}

/** Throws for all that is cheap to find wrong. Nothing if stored circuits must be looked up first. */
export function checkJob(request: JobRequest): CheckedJob | undefined {
  const text = decodeText(request.body);
  const document = parseJobDocument(parseJson(text));
  const circuitIds = storedCircuitIds(document);
  if (circuitIds.length > 0 && !request.circuits) return undefined;

  const { memoryBytes } = request;
  const { program, backend, seed = request.spareSeed, priority, maxSeconds, tags } = document;
  const circuits = parseCircuitSources(request.circuits ?? {});
  const job = openJob({ document, seed, memoryBytes, circuits }, BUILT_IN_BACKENDS);
  // Planning refuses a job of too many shards.
  job.plan();
  return {
    program,
    backend,
    backendChoices: job.backendChoices,
    warnings: job.warnings,
    seed,
    priority,
    maxSeconds,
    tags,
    metadata: document.metadata ?? {},
    document: text,
    circuitIds,
    memoryBytes,
  };
}
