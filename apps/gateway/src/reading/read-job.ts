import { createHash } from 'node:crypto';
import { releaseName, type DatasetHeader } from '@shotyard/contracts';
import { loadBackends } from '@shotyard/engines';
import { decodeText, parseJson } from '@shotyard/formats';
import {
  datasetIds,
  openJob,
  parseCircuitSources,
  parseJobDocument,
  storedCircuitIds,
} from '@shotyard/programs';
import type { NewJob } from '@shotyard/store';
import { canonicalJson } from './canonical-json.ts';

const RELEASE = releaseName();
const BACKENDS = await loadBackends();

/** Those of the stored things that a document names which exist, by id. */
export interface Named {
  /** Their sources. */
  readonly circuits: Readonly<Record<string, string>>;
  readonly datasets: Readonly<Record<string, DatasetHeader>>;
}

export interface JobRequest {
  readonly body: Uint8Array;
  /** Used if the document has none. */
  readonly spareSeed: number;
  readonly memoryBytes: number;
  /** Once they are looked up. */
  readonly named: Named | undefined;
}

export interface JobOutline {
  readonly circuitIds: string[];
  readonly datasetIds: string[];
  /** The same for documents that differ only in layout, encoding or the order of keys. */
  readonly documentHash: string;
}

export type CheckedJob = Omit<NewJob, 'project' | 'idempotency'>;

/** What must be looked up in the database before a job can be checked. */
export function outlineJob(body: Uint8Array): JobOutline {
  const given = parseJson(decodeText(body));
  const document = parseJobDocument(given);
  // The hash is stored, so it is of what was sent: a later release may fill in other defaults.
  const text = canonicalJson(given);
  return {
    circuitIds: storedCircuitIds(document),
    datasetIds: datasetIds(document),
    documentHash: createHash('sha256').update(text).digest('hex'),
  };
}

/** Throws for all that is cheap to find wrong. Nothing if what it names must be looked up first. */
export function checkJob(request: JobRequest): CheckedJob | undefined {
  const text = decodeText(request.body);
  const document = parseJobDocument(parseJson(text));
  const circuitIds = storedCircuitIds(document);
  const datasetsNamed = datasetIds(document);
  if (circuitIds.length + datasetsNamed.length > 0 && !request.named) return undefined;

  const { memoryBytes } = request;
  const { program, backend, seed = request.spareSeed, priority, maxSeconds, tags } = document;
  const circuits = parseCircuitSources(request.named?.circuits ?? {});
  const headers = new Map(Object.entries(request.named?.datasets ?? {}));
  const read = (): never => {
    throw new Error('A dataset was read before the job ran.');
  };
  const datasets = { headers, read };
  const job = openJob({ document, seed, memoryBytes, circuits, datasets }, BACKENDS);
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
    datasetIds: datasetsNamed.filter((id) => headers.has(id)),
    memoryBytes,
  };
}
