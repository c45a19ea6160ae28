import { datasetIds, earlierJobIds, storedCircuitIds, type JobDocument } from '@shotyard/programs';
import { couldBeStored, type StoredIds } from '../reading/stored-ids.ts';
import { documentWith, type Setting } from './axes.ts';

function idsIn(document: unknown): StoredIds {
  return {
    circuitIds: storedCircuitIds(document as JobDocument).filter(couldBeStored),
    datasetIds: datasetIds(document as JobDocument).filter(couldBeStored),
    jobIds: earlierJobIds(document as JobDocument),
  };
}

function union(parts: readonly StoredIds[]): StoredIds {
  return {
    circuitIds: [...new Set(parts.flatMap((part) => part.circuitIds))],
    datasetIds: [...new Set(parts.flatMap((part) => part.datasetIds))],
    jobIds: [...new Set(parts.flatMap((part) => part.jobIds))],
  };
}

/** Finds the stored circuits, datasets and earlier jobs that each job names, searching no value twice. */
export class StoredNames {
  readonly #template: unknown;
  readonly #templateHasAny: boolean;
  /** By a setting, or by the places that are cut out of the template. */
  readonly #found = new Map<Setting | string, StoredIds>();

  constructor(template: unknown) {
    this.#template = template;
    const ids = idsIn(template);
    this.#templateHasAny = ids.circuitIds.length + ids.datasetIds.length + ids.jobIds.length > 0;
  }

  /** Of all jobs so far. */
  get all(): StoredIds {
    return union([...this.#found.values()]);
  }

  of(settings: readonly Setting[]): StoredIds {
    const inInput = settings.filter(({ place }) => place.path[0] === 'input');
    const parts = inInput.map((setting) =>
      this.#search(setting, () => ({ input: { [setting.place.path.at(-1)!]: setting.value } })),
    );
    if (!this.#templateHasAny) return union(parts);
    const holes = inInput.map((setting) => ({ ...setting, value: null }));
    const key = holes.map(({ place }) => place.name).join('\n');
    return union([this.#search(key, () => documentWith(this.#template, holes)), ...parts]);
  }

  #search(key: Setting | string, document: () => unknown): StoredIds {
    if (!this.#found.has(key)) this.#found.set(key, idsIn(document()));
    return this.#found.get(key)!;
  }
}
