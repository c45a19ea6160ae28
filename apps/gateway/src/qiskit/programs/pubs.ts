import { deflateSync } from 'node:zlib';
import { formatBytes, InputError, isFields, LIMITS, type Path } from '@shotyard/contracts';
import { writeNpy } from '@shotyard/formats';
import { readQpy } from '@shotyard/programs';
import { untag, type ArrayReader } from './array-reader.ts';
import { isPythonJson } from './executor-passthrough.ts';
import { tagged } from './tagged.ts';

/** For all the circuits of a job. A few compressed bytes can stand for a great many. */
const MOST_BYTES = { metadata: 16 * 2 ** 20, 'inflated QPY': 6 * LIMITS.qpyBytes };

export interface Register {
  readonly name: string;
  readonly size: number;
}

/** The keys that a PUB of ours has in both programs. */
export interface PubInput {
  readonly circuit: string | { readonly qpy: string };
  readonly parameters?: unknown;
}

/** What the job document does not say of a PUB. */
export interface PubNote {
  /** The circuit's, as Python wrote it: parsing would lose NaN, large integers and 1.0. */
  readonly metadata?: string;
  /** Set if the values came as a NumPy array. */
  readonly valuesShape?: readonly number[];
}

export interface PrimitiveNote<Pub extends PubNote> {
  /** The result is for the Python client, and not in the plain REST form. */
  readonly isTagged: boolean;
  /** The `params` as they were sent, but for the PUBs. */
  readonly params: object;
  readonly pubs: readonly Pub[];
}

/** The items of a PUB, which is a list of these. A lone circuit stands for a list of one. */
export function itemsOf(pub: unknown, names: readonly string[], path: Path): unknown[] {
  const items: unknown[] = Array.isArray(pub) ? pub : [pub];
  if (items.length >= 1 && items.length <= names.length) return items;
  throw InputError.at(
    path,
    `A PUB is a list of ${names.join(', ')}, and this has ${items.length} items.`,
  );
}

/** Reads what the PUBs of both programs have: a circuit, and values for its parameters. */
export class PubReader {
  readonly #arrays: ArrayReader;
  readonly #used = { metadata: 0, 'inflated QPY': 0 };

  constructor(arrays: ArrayReader) {
    this.#arrays = arrays;
  }

  /** `registers` are known for QPY only: text is not parsed twice. */
  read(
    circuit: unknown,
    values: unknown,
    path: Path,
  ): { input: PubInput; note: PubNote; registers?: readonly Register[] } {
    const { source, metadata, registers } = this.#circuit(circuit, [...path, 'circuit']);
    const place = [...path, 'parameter_values'];
    const array = this.#arrays.reals(values, place);
    if (!array && isFields(values) && '__type__' in values) {
      throw InputError.at(place, 'Expected a NumPy array, nested lists, or values by name.');
    }
    return {
      input: { circuit: source, parameters: array?.lists ?? values ?? undefined },
      note: { metadata, valuesShape: array?.shape },
      registers,
    };
  }

  #circuit(
    circuit: unknown,
    path: Path,
  ): { source: PubInput['circuit']; metadata?: string; registers?: readonly Register[] } {
    if (typeof circuit === 'string') return { source: circuit };
    const qpy = untag(circuit, 'QuantumCircuit');
    if (typeof qpy !== 'string')
      throw InputError.at(path, 'Expected OpenQASM text or a QuantumCircuit.');
    const circuits = readQpy(Buffer.from(qpy, 'base64'), path);
    if (circuits.length !== 1) throw InputError.at(path, 'The QPY file must hold one circuit.');
    const { metadata, registers, fileBytes } = circuits[0].outline();
    this.#use('inflated QPY', fileBytes, path);
    this.#use('metadata', metadata.length, path);
    if (!isPythonJson(metadata)) throw InputError.at(path, "The circuit's metadata is not JSON.");
    return { source: { qpy }, metadata, registers };
  }

  #use(what: keyof typeof MOST_BYTES, bytes: number, path: Path): void {
    if ((this.#used[what] += bytes) <= MOST_BYTES[what]) return;
    const limit = formatBytes(MOST_BYTES[what]);
    throw InputError.at(path, `A job's circuits may have ${limit} of ${what} in all.`);
  }
}

/** A PUB's circuit and values as the client sent them, but that an array is now of doubles. */
export function restorePub(
  { circuit, parameters }: PubInput,
  { valuesShape }: PubNote,
): [unknown, unknown] {
  const sent = typeof circuit === 'string' ? circuit : tagged('QuantumCircuit', circuit.qpy);
  if (!valuesShape) return [sent, parameters ?? null];
  const data = Float64Array.from([parameters].flat(valuesShape.length) as number[]);
  const file = deflateSync(writeNpy({ shape: valuesShape, data }));
  return [sent, tagged('ndarray', file.toString('base64'))];
}

/** Renames a place in the job document by the first rule that matches it. */
export function renamePath(path: string, rules: readonly (readonly [RegExp, string])[]): string {
  const shared = [
    [/^input(\.pubs\[\d+\]\.circuit)\.qpy/, 'params$1'],
    [/^input(\.pubs\[\d+\])\.parameters/, 'params$1.parameter_values'],
    [/^input/, 'params'],
    [/^noise.*/, 'params.options.simulator.noise_model'],
  ] as const;
  const rule = [...rules, ...shared].find(([ours]) => ours.test(path));
  return rule ? path.replace(rule[0], rule[1]) : path;
}
