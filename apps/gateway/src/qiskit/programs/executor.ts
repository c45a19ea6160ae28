import { InputError, type NumberArray, type Path, type QpySource } from '@shotyard/contracts';
import { JobCircuits } from '@shotyard/programs';
import { joinCircuits, splitCircuits } from './executor-circuits.ts';
import { parseParams, SCHEMA_VERSION, type ExecutorParams, type Item } from './executor-params.ts';
import { itemResults } from './executor-result.ts';
import { TensorReader, toTensor } from './executor-tensors.ts';
import type { Translation } from './translation.ts';

const PROGRAM = ['params', 'quantum_program'];
const PARAMETER_VALUES = 'parameter_values';

interface Pub {
  readonly circuit: QpySource | string;
  readonly shape: number[];
  readonly parameters?: NumberArray;
  readonly samplex?: string;
  readonly arguments?: Record<string, NumberArray | { terms: unknown }>;
}

interface Input {
  readonly pubs: Pub[];
  readonly shots: number;
}

/** What an item says that its PUB does not. */
interface ItemNote {
  readonly chunkSize: Item['chunk_size'];
  readonly ssv?: number;
  /** Of the noise maps, by name. */
  readonly numQubits?: Record<string, number>;
}

interface Note {
  readonly role: string | null;
  /** JSON text, as it came. */
  readonly passthrough: string;
  readonly options: ExecutorParams['options'];
  readonly qpyVersion?: number;
  readonly items: ItemNote[];
}

function readItem(item: Item, tensors: TensorReader, path: Path): [Omit<Pub, 'circuit'>, ItemNote] {
  const { shape, chunk_size: chunkSize } = item;
  if (item.item_type === 'circuit') {
    const parameters = tensors.read(item.circuit_arguments, [...path, 'circuit_arguments']);
    return [{ shape, parameters }, { chunkSize }];
  }
  const { samplex_json: samplex, ssv } = item.samplex;
  const given = new Map<string, NumberArray | { terms: unknown }>();
  const widths = new Map<string, number>();
  let parameters: NumberArray | undefined;
  for (const [name, value] of Object.entries(item.samplex_arguments)) {
    const place = [...path, 'samplex_arguments', name];
    if (typeof value !== 'object') given.set(name, Number(value));
    else if ('sparse_terms' in value) {
      given.set(name, { terms: value.sparse_terms });
      widths.set(name, value.num_qubits);
    } else if (name === PARAMETER_VALUES) parameters = tensors.read(value, place);
    else given.set(name, tensors.read(value, place));
  }
  return [
    { shape, samplex, parameters, arguments: Object.fromEntries(given) },
    { chunkSize, ssv, numQubits: Object.fromEntries(widths) },
  ];
}

function writeItem(pub: Pub, { chunkSize, ssv, numQubits }: ItemNote): object {
  const shared = { shape: pub.shape, chunk_size: chunkSize };
  const values = pub.parameters === undefined ? undefined : toTensor(pub.parameters);
  if (pub.samplex === undefined)
    return { item_type: 'circuit', circuit_arguments: values, ...shared };
  const others = Object.entries(pub.arguments ?? {}).map(([name, value]): [string, object] => [
    name,
    typeof value === 'object' && 'terms' in value
      ? { sparse_terms: value.terms, num_qubits: numQubits?.[name] }
      : toTensor(value),
  ]);
  return {
    item_type: 'samplex',
    samplex: { ssv, samplex_json: pub.samplex },
    samplex_arguments: { [PARAMETER_VALUES]: values, ...Object.fromEntries(others) },
    ...shared,
  };
}

function readCircuits({ circuits, items }: ExecutorParams['quantum_program']): Pub['circuit'][] {
  const path = [...PROGRAM, 'circuits'];
  if ('b64_data' in circuits) return splitCircuits(circuits.b64_data, items.length, path);
  if (circuits.data.length === items.length) return circuits.data;
  throw InputError.at(
    path,
    `There are ${items.length} items, but ${circuits.data.length} circuits.`,
  );
}

/**
 * The client corrects one item by the readout errors that another has measured, so the compiler
 * must not choose qubits for each. A layout is for circuits of one width.
 */
function keepingQubits(sources: readonly Pub['circuit'][]): object {
  const circuits = new JobCircuits(new Map(), () => undefined);
  const widths = sources.map(
    (source, i) => circuits.read(source, [...PROGRAM, 'circuits', i]).numQubits,
  );
  if (new Set(widths).size > 1) return { verbatim: true };
  return { initialLayout: Array.from({ length: widths[0] }, (_, qubit) => qubit) };
}

const CLIENT_PATHS: readonly [RegExp, string][] = [
  [/^input\.pubs(\[\d+\])\.circuit\b(?:\.qpy)?/, 'circuits$1'],
  [/^input\.pubs(\[\d+\])\.arguments\b/, 'items$1.samplex_arguments'],
  [/^input\.pubs(\[\d+\])\.parameters\b.*/, 'items$1'],
  [/^input\.pubs\b/, 'items'],
  [/^input\.shots\b/, 'shots'],
  [/^input$/, 'items'],
];

export const executor: Translation<Note, Input> = {
  toJob(params, { isSimulator }) {
    const { quantum_program: program, options } = parseParams(params);
    if (!isSimulator && typeof options.rep_delay === 'number') {
      const message = 'A job cannot set the delay between the shots of a device.';
      throw InputError.at(['params', 'options', 'rep_delay'], message);
    }
    const circuits = readCircuits(program);
    const tensors = new TensorReader();
    const items = program.items.map((item, i) => readItem(item, tensors, [...PROGRAM, 'items', i]));
    const pubs = items.map(([pub], i) => ({ circuit: circuits[i], ...pub }));
    return {
      input: { pubs, shots: program.shots },
      seed: options.experimental?.simulator_options?.seed_simulator ?? undefined,
      backendOptions: isSimulator ? undefined : keepingQubits(circuits),
      note: {
        role: program.semantic_role,
        passthrough: program.passthrough_data,
        options,
        qpyVersion: 'b64_data' in program.circuits ? program.circuits.qpy_version : undefined,
        items: items.map(([, note]) => note),
      },
    };
  },

  toParams({ pubs, shots }, { role, passthrough, options, qpyVersion, items }) {
    const sources = pubs.map(({ circuit }) => circuit);
    const circuits =
      qpyVersion === undefined
        ? { data: sources }
        : {
            b64_data: joinCircuits(sources as QpySource[]),
            qpy_version: qpyVersion,
            num_programs: pubs.length,
          };
    return {
      schema_version: SCHEMA_VERSION,
      quantum_program: {
        shots,
        circuits,
        items: pubs.map((pub, i) => writeItem(pub, items[i])),
        meas_level: 'classified',
        semantic_role: role,
        passthrough_data: passthrough,
      },
      options,
    };
  },

  clientPath(path) {
    const rule = CLIENT_PATHS.find(([ours]) => ours.test(path));
    return rule ? `${PROGRAM.join('.')}.${path.replace(...rule)}` : path;
  },

  files: () => ['json', 'npz'],

  *toResult({ json, npz }, note) {
    yield `{"schema_version":"${SCHEMA_VERSION}","data":[`;
    yield* itemResults(json!, npz!);
    yield `],"metadata":{"chunk_timing":[]},"semantic_role":${JSON.stringify(note?.role ?? null)}`;
    yield `,"passthrough_data":${note?.passthrough ?? 'null'}}`;
  },
};
