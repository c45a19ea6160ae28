import { dirname, isAbsolute, join, resolve } from 'node:path';
import { formatPath, InputError, LIMITS, type InputProblem, type Path } from '@shotyard/contracts';
import { locate } from '../files.ts';
import { UsageError } from '../usage-error.ts';
import { readDataFile } from './data-file.ts';
import { DatasetFile } from './dataset-file.ts';

export interface Overrides {
  readonly backend?: string;
  readonly shots?: number;
  readonly seed?: number;
}

type Fields = Record<string, unknown>;

const isFields = (value: unknown): value is Fields =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** A circuit may have a parameter of that name. */
const isDataset = (path: Path): boolean =>
  path.at(-1) === 'dataset' && path.at(-2) !== 'parameters';

function read(file: string): unknown {
  try {
    return readDataFile(file);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new UsageError(error.problems.map((problem) => locate(file, problem)).join('\n'));
  }
}

/** A job document made from a file, the files that it names and the command line. */
export class JobFile {
  readonly document: Fields;
  /** By absolute path. Each must be uploaded before the document is sent. */
  readonly datasets = new Map<string, DatasetFile>();
  readonly #file: string;
  /** For paths in the document, the file or flag that the value came from. */
  readonly #origins = new Map<string, string>();

  constructor(file: string, overrides: Overrides) {
    this.#file = file;
    const content = read(file);
    if (typeof content === 'string' || (isFields(content) && 'operations' in content)) {
      this.document = { program: 'sampler', input: { pubs: [{ circuit: content }] } };
      this.#origins.set('input.pubs[0].circuit', file);
    } else if (isFields(content)) {
      this.document = { ...content, input: this.#resolve(content.input, ['input']) };
    } else {
      throw new UsageError(`${file}: A job is an object with "program" and "input".`);
    }
    this.#override(overrides);
  }

  /** A problem that the server found, in terms of the file or flag that has it. */
  explain(problem: InputProblem): string {
    for (const [path, origin] of this.#origins) {
      const rest = problem.path.slice(path.length);
      if (problem.path.startsWith(path) && /^($|[.[])/.test(rest)) {
        return locate(origin, { ...problem, path: rest.replace(/^\./, '') });
      }
    }
    return locate(this.#file, problem);
  }

  /** Puts each file's content in the place of `{"file": PATH}`. */
  #resolve(value: unknown, path: Path): unknown {
    if (typeof value !== 'object' || value === null) return value;
    // YAML's aliases can make a value that contains itself.
    if (path.length > LIMITS.jsonDepth) {
      throw new UsageError(`${this.#file}: Values nest more than ${LIMITS.jsonDepth} deep.`);
    }
    if (Array.isArray(value)) return value.map((item, i) => this.#resolve(item, [...path, i]));
    const entries = Object.entries(value as Fields);
    const [[key, name] = []] = entries;
    if (entries.length === 1 && key === 'file' && typeof name === 'string') {
      const file = isAbsolute(name) ? name : join(dirname(this.#file), name);
      this.#origins.set(formatPath(path), file);
      return isDataset(path) ? this.#dataset(file) : read(file);
    }
    return Object.fromEntries(
      entries.map(([at, item]) => [at, this.#resolve(item, [...path, at])]),
    );
  }

  #dataset(file: string): DatasetFile {
    const dataset = this.datasets.get(resolve(file)) ?? new DatasetFile(file);
    this.datasets.set(resolve(file), dataset);
    return dataset;
  }

  #override({ backend, seed, shots }: Overrides): void {
    for (const [key, value] of Object.entries({ backend, seed })) {
      if (value === undefined) continue;
      this.document[key] = value;
      this.#origins.set(key, `--${key}`);
    }
    const { input } = this.document;
    if (shots === undefined || !isFields(input)) return;
    input.shots = shots;
    this.#origins.set('input.shots', '--shots');
    for (const pub of Array.isArray(input.pubs) ? input.pubs : []) {
      if (isFields(pub)) delete pub.shots;
    }
  }
}
