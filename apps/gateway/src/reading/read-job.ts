import { createHash } from 'node:crypto';
import { releaseName } from '@shotyard/contracts';
import { loadBackends } from '@shotyard/engines';
import { decodeText, parseJson } from '@shotyard/formats';
import {
  openJob,
  parseCircuitSources,
  parseJobDocument,
  storedCircuitIds,
} from '@shotyard/programs';
import type { NewJob } from '@shotyard/store';

const RELEASE = releaseName();
const BACKENDS = await loadBackends();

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
  /** The same for documents that differ only in layout, encoding or the order of keys. */
  readonly documentHash: string;
}

export type CheckedJob = Omit<NewJob, 'project' | 'idempotency'>;

function withSortedKeys(_: string, value: unknown): unknown {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
  return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
}

/** What must be looked up in the database before a job can be checked. */
export function outlineJob(body: Uint8Array): JobOutline {
  const given = parseJson(decodeText(body));
  const circuitIds = storedCircuitIds(parseJobDocument(given));
  // The hash is stored, so it is of what was sent: a later release may fill in other defaults.
  const text = JSON.stringify(given, withSortedKeys);
  return { circuitIds, documentHash: createHash('sha256').update(text).digest('hex') };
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
  const job = openJob({ document, seed, memoryBytes, circuits }, BACKENDS);
  // Planning refuses a job of too many shards.
  job.plan();
  return {
    program,
    backend,
    backendChoices: job.backendChoices,
    warnings: job.warnings,
    seed,
    release: RELEASE,
    priority,
    maxSeconds,
    tags,
    metadata: document.metadata ?? {},
    document: text,
    circuitIds,
    memoryBytes,
  };
}
