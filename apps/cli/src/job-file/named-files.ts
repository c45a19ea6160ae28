import { dirname, isAbsolute, join, resolve } from 'node:path';
import { formatPath, type InputProblem, type Path, type QpySource } from '@shotyard/contracts';
import { inFile, locate } from '../explain-problems.ts';
import { readDataFile } from './data-file.ts';
import { DatasetFile } from './dataset-file.ts';

/** A circuit may have a parameter of that name. */
const isDataset = (path: Path): boolean =>
  path.at(-1) === 'dataset' && path.at(-2) !== 'parameters';

export function readOrExplain(file: string): unknown {
  try {
    return readDataFile(file);
  } catch (error) {
    throw inFile(file, error);
  }
}

/** The files that one file names with `{"file": PATH}`. */
export class NamedFiles {
  /** By absolute path. Each must be uploaded before the document is sent. */
  readonly datasets = new Map<string, DatasetFile>();
  /** For paths in the document, the file or flag that the value came from. */
  readonly origins = new Map<string, string>();
  readonly #file: string;

  constructor(file: string) {
    this.#file = file;
  }

  /** A problem that the server found, in terms of the file or flag that has it. */
  explain(problem: InputProblem): string {
    for (const [path, origin] of this.origins) {
      const rest = problem.path.slice(path.length);
      if (problem.path.startsWith(path) && /^($|[.[])/.test(rest)) {
        return locate(origin, { ...problem, path: rest.replace(/^\./, '') });
      }
    }
    return locate(this.#file, problem);
  }

  /** Puts each file's content in its place. The value is at `path` in the document that is sent. */
  resolve(value: unknown, path: Path, inJob: Path = path): unknown {
    if (typeof value !== 'object' || value === null) return value;
    const inner = (item: unknown, step: string | number): unknown =>
      this.resolve(item, [...path, step], [...inJob, step]);
    if (Array.isArray(value)) return value.map(inner);
    const entries = Object.entries(value as Record<string, unknown>);
    const { file: name, index } = value as Record<string, unknown>;
    const picksCircuit = index !== undefined && typeof name === 'string' && /\.qpy$/i.test(name);
    if (entries.length === (picksCircuit ? 2 : 1) && typeof name === 'string') {
      const file = isAbsolute(name) ? name : join(dirname(this.#file), name);
      this.origins.set(formatPath(path), file);
      if (picksCircuit) return { ...(readOrExplain(file) as QpySource), index };
      return isDataset(inJob) ? this.#dataset(file) : readOrExplain(file);
    }
    return Object.fromEntries(entries.map(([at, item]) => [at, inner(item, at)]));
  }

  #dataset(file: string): DatasetFile {
    const dataset = this.datasets.get(resolve(file)) ?? new DatasetFile(file);
    this.datasets.set(resolve(file), dataset);
    return dataset;
  }
}
