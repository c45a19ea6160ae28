import { bind, call, sortParameters, type Circuit, type Operation } from '@shotyard/circuit';
import { InputError, JobFailure, type ParameterValues, type Path } from '@shotyard/contracts';
import { packTerms, whyNotPropagable, type PackedTerms } from '@shotyard/engines';
import { upTo } from '@shotyard/linalg';
import { ObservableReader } from '@shotyard/quantum';
import { ResultSize } from '../job-size.ts';
import type { JobContext } from '../program.ts';
import { formatShape } from '../pubs/shape.ts';
import { countTerms } from './counting.ts';
import type { ObpInput } from './schema.ts';
import { slicesOf, type Slice } from './slicing.ts';

/** What one observable keeps of one slice, as an object. */
const BYTES_PER_REPORT = 200;

export interface Problem {
  readonly input: ObpInput;
  readonly job: JobContext;
  /** With its noise, and with no parameters left. */
  readonly circuit: Circuit;
  /** In the order in which they are absorbed: the last first. */
  readonly slices: readonly Slice[];
  readonly observables: readonly PackedTerms[];
}

function checkPropagable(circuit: Circuit, path: Path): void {
  const measurement = circuit.operations.find((operation) => operation.kind === 'measure');
  if (measurement) {
    throw InputError.at(
      path,
      `Qubit ${measurement.qubit} is measured, and no slice may have a measurement. Remove it: the observables say what is measured.`,
    );
  }
  const reason = whyNotPropagable(circuit.operations);
  if (reason)
    throw InputError.at(path, `No observable can be carried back through this: ${reason}.`);
}

function valuesFor(
  circuit: Circuit,
  given: ParameterValues | undefined,
  job: JobContext,
): Float64Array {
  const path = ['input', 'parameters'];
  const sweep = job.sweep(given, circuit, path);
  if (sweep.rows === 1) return sweep.values(0);
  throw InputError.at(
    path,
    `These are a sweep of the shape ${formatShape(sweep.shape)}. Give one value to each parameter.`,
  );
}

/** Binding happens at submission, where an angle that is not finite is a fault of the input. */
function bound(circuit: Circuit, values: ArrayLike<number>): Circuit {
  try {
    return bind(circuit, values);
  } catch (error) {
    throw error instanceof JobFailure
      ? InputError.at(['input', 'parameters'], error.message)
      : error;
  }
}

/** One circuit with a barrier after each slice. Slices share the parameters that have one name. */
function joinSlices(
  { slices: sources = [], parameters: given }: ObpInput,
  job: JobContext,
): Circuit {
  const circuits = sources.map((source, i) => job.idealCircuit(source, ['input', 'slices', i]));
  const [{ numQubits }] = circuits;
  const parameters = sortParameters([
    ...new Set(circuits.flatMap((circuit) => circuit.parameters)),
  ]);
  const empty = { numQubits, numBits: 0, registers: [], parameters, operations: [] };
  const values = valuesFor(empty, given, job);
  const valueOf = new Map(parameters.map((name, i) => [name, values[i]]));
  const barrier = {
    kind: 'barrier',
    qubits: upTo(numQubits),
  } as const;
  const operations = circuits.flatMap((circuit, i): Operation[] => {
    const path = ['input', 'slices', i];
    if (circuit.numQubits !== numQubits) {
      throw InputError.at(
        path,
        `This slice has ${circuit.numQubits} qubits, but the first has ${numQubits}.`,
      );
    }
    checkPropagable(circuit, path);
    const own = bound(
      circuit,
      circuit.parameters.map((name) => valueOf.get(name)!),
    ).operations.filter(({ kind }) => kind !== 'barrier');
    // An empty slice keeps its place among the budgets and the layers of noise.
    return [...(own.length > 0 ? own : [call('gphase', [], [0])]), barrier];
  });
  return { ...empty, parameters: [], operations };
}

function readCircuit(input: ObpInput, job: JobContext): Circuit {
  if (input.circuit === undefined && !input.slices)
    throw InputError.at(['input', 'circuit'], 'This is required, unless there are "slices".');
  if (input.circuit === undefined) {
    if (input.slicing)
      throw InputError.at(['input', 'slicing'], 'The "slices" are given, so nothing is sliced.');
    return joinSlices(input, job);
  }
  if (input.slices) throw InputError.at(['input', 'slices'], 'Give either "circuit" or "slices".');
  const circuit = job.idealCircuit(input.circuit, ['input', 'circuit']);
  checkPropagable(circuit, ['input', 'circuit']);
  return bound(circuit, valuesFor(circuit, input.parameters, job));
}

function checkWithinBudget(observables: readonly PackedTerms[], budget: ObpInput['budget']): void {
  const { distinctTerms, groups, broken } = countTerms(observables, budget);
  if (!broken) return;
  const [key, found] =
    broken === 'max-paulis'
      ? ['maxPaulis', `${distinctTerms} distinct terms`]
      : ['maxQwcGroups', `${groups} groups`];
  throw InputError.at(
    ['input', 'budget', key],
    `The observables are over this limit already, with ${found}.`,
  );
}

export function prepare(input: ObpInput, job: JobContext): Problem {
  const circuit = job.withNoise(readCircuit(input, job));
  const { numQubits } = circuit;
  const size = new ResultSize();
  const reader = new ObservableReader();
  const observables = input.observables.map((source, i) => {
    const path = ['input', 'observables', i];
    const { terms } = reader.read(source, numQubits, path);
    size.add(2 * numQubits * Math.max(1, terms.length), path);
    return packTerms({ terms: terms.filter(({ coefficient }) => coefficient !== 0) }, numQubits);
  });
  checkWithinBudget(observables, input.budget);
  const slices = slicesOf(circuit, input.slices ? 'barriers' : input.slicing).reverse();
  size.add(BYTES_PER_REPORT * slices.length * observables.length, ['input', 'observables']);

  if (input.estimate) {
    if (input.precision && !job.backends.takesShots) {
      throw InputError.at(['input', 'precision'], 'The backend takes no shots, so this must be 0.');
    }
    job.backends.defer(['input']);
    // The remainder's measurements are not known yet, and may be of any qubit.
    for (let qubit = 0; qubit < numQubits; qubit++) job.readout(qubit);
  } else if (input.precision !== undefined) {
    throw InputError.at(['input', 'precision'], 'This has no effect without "estimate": true.');
  }
  return { input, job, circuit, slices, observables };
}
