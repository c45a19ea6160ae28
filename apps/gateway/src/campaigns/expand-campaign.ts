import { createHash } from 'node:crypto';
import {
  campaignDocumentSchema,
  formatBytes,
  InputError,
  LIMITS,
  parseInput,
  type CampaignDocument,
} from '@shotyard/contracts';
import { decodeText, parseJson } from '@shotyard/formats';
import { parseJobLabels } from '@shotyard/programs';
import type { NewCampaign, NewPoint } from '@shotyard/store';
import { canonicalJson } from '../reading/canonical-json.ts';
import type { StoredIds } from '../reading/stored-ids.ts';
import { combinations, digestOf, documentWith, identityOf, readAxes } from './axes.ts';
import { atPoint } from './place-problems.ts';
import { StoredNames } from './stored-names.ts';

/** One statement takes up to about this much, so that none runs for long. */
const BATCH_BYTES = 2 ** 20;
const BATCH_ROWS = 2000;

/** Rows on their way to the database, as JSON lists. */
class Batches {
  readonly #full: Uint8Array[] = [];
  #rows: string[] = [];
  #size = 0;
  totalSize = 0;

  add(row: object): void {
    const text = JSON.stringify(row);
    this.#rows.push(text);
    this.totalSize += text.length;
    this.#size += text.length;
    if (this.#size >= BATCH_BYTES || this.#rows.length === BATCH_ROWS) this.finish();
  }

  finish(): Uint8Array[] {
    if (this.#size > 0) this.#full.push(new TextEncoder().encode(`[${this.#rows.join()}]`));
    this.#rows = [];
    this.#size = 0;
    return this.#full;
  }
}

export function readCampaign(body: Uint8Array): CampaignDocument {
  return parseInput(campaignDocumentSchema, parseJson(decodeText(body)));
}

/** Users rely on these to repeat a campaign elsewhere, so the rule can never change. */
function derivedSeed(name: string | null, templateHash: string, key: string): number {
  const text = JSON.stringify([name, templateHash, key]);
  return createHash('sha256').update(text).digest().readUIntBE(0, 6);
}

/** Makes a row for each job. The time that it takes for one does not depend on its circuits. */
export function expandCampaign(body: Uint8Array): NewCampaign & StoredIds & { backends: string[] } {
  const campaign = readCampaign(body);
  const { name = null, template } = campaign;
  const { axes, names } = readAxes(campaign);
  const templateHash = digestOf(canonicalJson(template));
  const stored = new StoredNames(template);

  const points = new Batches();
  const keys: string[] = [];
  const backends = new Set<string>();
  for (const point of combinations(axes)) {
    const settings = point.flatMap((choice) => choice.settings);
    const outsideInput = settings.filter(({ place }) => place.path[0] !== 'input');
    const labels = atPoint(point, () => parseJobLabels(documentWith(template, outsideInput)));
    const key = digestOf(identityOf(settings));
    keys.push(key);
    backends.add(labels.backend);
    points.add({
      ...labels,
      ...stored.of(settings),
      key,
      seed: labels.seed ?? derivedSeed(name, templateHash, key),
      metadata: JSON.stringify(labels.metadata ?? {}),
      coordinates: `{${settings.map(({ coordinate }) => coordinate).join()}}`,
      digests: settings.flatMap(({ digest }) => digest ?? []),
    } satisfies NewPoint);
    if (points.totalSize > LIMITS.campaignRowBytes) {
      const most = formatBytes(LIMITS.campaignRowBytes);
      throw InputError.at([], `The jobs' coordinates, tags and metadata come to over ${most}.`);
    }
  }

  const values = new Batches();
  const longValues = new Map<string, unknown>();
  for (const { digest, value } of axes.flat().flatMap((choice) => choice.settings)) {
    if (digest) longValues.set(digest, value);
  }
  for (const [digest, value] of longValues) values.add({ digest, value: JSON.stringify(value) });

  return {
    name,
    identity: name === null ? digestOf(templateHash + keys.sort().join()) : `name:${name}`,
    template: JSON.stringify(template),
    templateHash,
    axes: names,
    count: keys.length,
    points: points.finish(),
    values: values.finish(),
    backends: [...backends],
    ...stored.all,
  };
}
