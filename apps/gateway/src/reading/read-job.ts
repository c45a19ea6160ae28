import { createHash } from 'node:crypto';
import { releaseName, type DatasetHeader, type JobStanding } from '@shotyard/contracts';
import { decodeText, parseJson } from '@shotyard/formats';
import {
  datasetIds,
  deviceNames,
  earlierJobIds,
  loadInstalled,
  openJob,
  parseCircuitSources,
  parseJobDocument,
  storedCircuitIds,
  withDevices,
} from '@shotyard/programs';
import type { Descriptions, NewJob } from '@shotyard/store';
import { canonicalJson } from './canonical-json.ts';
import type { StoredIds } from './stored-ids.ts';

const RELEASE = releaseName();
const INSTALLED = await loadInstalled();

/** Those of the stored things that a document names which exist, by id. */
export interface Named {
  /** Their sources. */
  readonly circuits: Readonly<Record<string, string>>;
  readonly datasets: Readonly<Record<string, DatasetHeader>>;
  readonly jobs: Readonly<Record<string, JobStanding>>;
  readonly devices: Descriptions;
}

export interface JobRequest {
  readonly body: Uint8Array;
  /** Used if the document has none. */
  readonly spareSeed: number;
  readonly memoryBytes: number;
  /** Once they are looked up. */
  readonly named: Named | undefined;
}

export interface JobNames extends StoredIds {
  readonly deviceNames: string[];
  /** The same for documents that differ only in layout, encoding or the order of keys. */
  readonly documentHash: string;
}

export type CheckedJob = Omit<NewJob, 'project' | 'idempotency'>;

/** What must be looked up in the database before a job can be checked. */
export function readJobNames(body: Uint8Array): JobNames {
  const given = parseJson(decodeText(body));
  const document = parseJobDocument(given);
  // The hash is stored, so it is of what was sent: a later release may fill in other defaults.
  const text = canonicalJson(given);
  return {
    circuitIds: storedCircuitIds(document),
    datasetIds: datasetIds(document),
    jobIds: earlierJobIds(document),
    deviceNames: deviceNames(document, INSTALLED.backends),
    documentHash: createHash('sha256').update(text).digest('hex'),
  };
}

/** Throws for all that is cheap to find wrong. Nothing if what it names must be looked up first. */
export function checkJob(request: JobRequest): CheckedJob | undefined {
  const text = decodeText(request.body);
  const document = parseJobDocument(parseJson(text));
  const circuitIds = storedCircuitIds(document);
  const datasetsNamed = datasetIds(document);
  const names = [
    ...circuitIds,
    ...datasetsNamed,
    ...earlierJobIds(document),
    ...deviceNames(document, INSTALLED.backends),
  ];
  if (names.length > 0 && !request.named) return undefined;

  const { memoryBytes } = request;
  const { program, backend, seed = request.spareSeed, priority, maxSeconds, tags } = document;
  const circuits = parseCircuitSources(request.named?.circuits ?? {});
  const headers = new Map(Object.entries(request.named?.datasets ?? {}));
  const read = (): never => {
    throw new Error('A dataset was read before the job ran.');
  };
  const datasets = { headers, read };
  const backends = withDevices(INSTALLED, request.named?.devices ?? {});
  const earlierJobs = { standings: new Map(Object.entries(request.named?.jobs ?? {})) };
  const source = { document, seed, memoryBytes, circuits, datasets, earlierJobs };
  const job = openJob(source, backends, INSTALLED.synthesis);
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
    session: document.session,
    tags,
    metadata: document.metadata ?? {},
    document: text,
    circuitIds,
    datasetIds: datasetsNamed.filter((id) => headers.has(id)),
    memoryBytes,
  };
}
