import { isFields, parsePath, type Path } from '@shotyard/contracts';
import { UsageError } from '../usage-error.ts';
import { NamedFiles, readOrExplain } from './named-files.ts';

/** What has the wrong form is left for the server to refuse. */
function mapItems(list: unknown, change: (item: unknown, index: number) => unknown): unknown {
  return Array.isArray(list) ? list.map(change) : list;
}

function mapFields(fields: unknown, change: (value: unknown, key: string) => unknown): unknown {
  if (!isFields(fields)) return fields;
  return Object.fromEntries(Object.entries(fields).map(([key, each]) => [key, change(each, key)]));
}

/** A campaign's document made from a file and the files that it names. */
export class CampaignFile extends NamedFiles {
  readonly document: Record<string, unknown>;

  constructor(file: string) {
    super(file);
    const content = readOrExplain(file);
    if (!isFields(content) || !('template' in content)) {
      throw new UsageError(
        `${file}: A campaign is an object with "template", and "grid" or "variations".`,
      );
    }
    this.document = {
      ...content,
      template: mapFields(content.template, (value, key) =>
        this.#valueFor(key, value, ['template', key]),
      ),
      grid: mapFields(content.grid, (values, place) =>
        mapItems(values, (value, i) => this.#valueFor(place, value, ['grid', place, i])),
      ),
      variations: mapItems(content.variations, (variation, i) =>
        mapFields(variation, (value, place) =>
          this.#valueFor(place, value, ['variations', i, place]),
        ),
      ),
    };
  }

  /** As in a job file, only the input may name files. */
  #valueFor(place: string, value: unknown, path: Path): unknown {
    const inJob = parsePath(place);
    return inJob?.[0] === 'input' ? this.resolve(value, path, inJob) : value;
  }
}
