import { isFields, looksLikeCircuit } from '@shotyard/contracts';
import { UsageError } from '../usage-error.ts';
import { NamedFiles, readOrExplain } from './named-files.ts';

export interface Overrides {
  readonly backend?: string;
  readonly shots?: number;
  readonly seed?: number;
}

/** A job document made from a file, the files that it names and the command line. */
export class JobFile extends NamedFiles {
  readonly document: Record<string, unknown>;

  constructor(file: string, overrides: Overrides) {
    super(file);
    const content = readOrExplain(file);
    const isJsonCircuit = isFields(content) && looksLikeCircuit(content);
    if (typeof content === 'string' || isJsonCircuit) {
      this.document = { program: 'sampler', input: { pubs: [{ circuit: content }] } };
      this.origins.set('input.pubs[0].circuit', file);
    } else if (isFields(content) && 'template' in content) {
      throw new UsageError(`${file} is a campaign. Use \`shotyard campaign run\`.`);
    } else if (isFields(content)) {
      this.document = { ...content, input: this.resolve(content.input, ['input']) };
    } else {
      throw new UsageError(`${file}: A job is an object with "program" and "input".`);
    }
    this.#override(overrides);
  }

  #override({ backend, seed, shots }: Overrides): void {
    for (const [key, value] of Object.entries({ backend, seed })) {
      if (value === undefined) continue;
      this.document[key] = value;
      this.origins.set(key, `--${key}`);
    }
    const { input } = this.document;
    if (shots === undefined || !isFields(input)) return;
    input.shots = shots;
    delete input.precision;
    this.origins.set('input.shots', '--shots');
    for (const pub of Array.isArray(input.pubs) ? input.pubs : []) {
      if (!isFields(pub)) continue;
      delete pub.shots;
      delete pub.precision;
    }
  }
}
