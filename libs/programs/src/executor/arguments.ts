import { InputError, didYouMean, quoted, type NumberArray, type Path } from '@shotyard/contracts';
import { formatShape, sizeOf, type Shape } from '../pubs/shape.ts';
import { listNames, readNumbers } from '../pubs/sweep.ts';
import type { NoiseTerm } from './samplex/assembly.ts';
import type { InputSpec, TensorSpec } from './samplex/specifications.ts';
import type { NoiseMap, SamplexArguments } from './schema.ts';

/** In the order of their numbers in a samplex. */
const PAULI_LETTERS = 'IZXY';

interface Tensor {
  /** The axes in front of those that the samplex asks for. They broadcast. */
  readonly shape: Shape;
  /** The numbers that one evaluation takes. */
  readonly width: number;
  readonly table: Float64Array;
}

export interface Arguments {
  readonly tensors: ReadonlyMap<string, Tensor>;
  readonly noiseMaps: ReadonlyMap<string, readonly NoiseTerm[]>;
}

function isNoiseMap(value: NumberArray | NoiseMap): value is NoiseMap {
  return typeof value === 'object' && !Array.isArray(value);
}

function readTerms({ terms }: NoiseMap, numQubits: number, path: Path): NoiseTerm[] {
  return terms.map(([letters, qubits, rate], index) => {
    const place = [...path, 'terms', index];
    if (letters.length !== qubits.length || new Set(qubits).size !== qubits.length) {
      throw InputError.at(place, 'Each letter must have a qubit of its own.');
    }
    const outside = qubits.find((qubit) => qubit >= numQubits);
    if (outside !== undefined) {
      throw InputError.at(place, `The map has ${numQubits} qubits, so none is ${outside}.`);
    }
    return { paulis: Array.from(letters, (letter) => PAULI_LETTERS.indexOf(letter)), qubits, rate };
  });
}

/** `axes` has the lengths of the named axes that are known, and is given the others. */
function readTensor(
  given: NumberArray,
  spec: TensorSpec,
  axes: Map<string, number>,
  path: Path,
): Tensor {
  const { shape, table } = readNumbers(given, path);
  const split = Math.max(0, shape.length - spec.shape.length);
  const own = shape.slice(split);
  const wanted = spec.shape.map((axis, i) => {
    if (typeof axis === 'number') return axis;
    if (!axes.has(axis)) axes.set(axis, own[i] ?? 0);
    return axes.get(axis)!;
  });
  if (own.join() !== wanted.join()) {
    const message = `The shape must end in ${formatShape(wanted)}, but is ${formatShape(shape)}.`;
    throw InputError.at(path, message);
  }
  const { alphabet } = spec;
  const stray = alphabet && table.find((value) => !alphabet.has(value));
  if (stray !== undefined) {
    throw InputError.at(path, `${stray} names no basis. Use ${[...alphabet!].join(', ')}.`);
  }
  return { shape: shape.slice(0, split), width: sizeOf(own), table };
}

function checkNames(
  given: SamplexArguments,
  specs: ReadonlyMap<string, InputSpec>,
  path: Path,
): void {
  const names = [...specs.keys()];
  const unknown = Object.keys(given).find((name) => !specs.has(name));
  if (unknown !== undefined) {
    const listed = ` The samplex takes ${listNames(names) || 'none'}.`;
    const message = `Unknown argument ${quoted(unknown)}.${didYouMean(unknown, names) || listed}`;
    throw InputError.at([...path, unknown], message);
  }
  for (const [name, spec] of specs) {
    if (Object.hasOwn(given, name) || (spec.kind === 'tensor' && spec.isOptional)) continue;
    throw InputError.at(path, `The samplex needs the argument ${quoted(name)}.`);
  }
}

/** Checks a PUB's `arguments`, which lie at `path`, against the inputs of its samplex. */
export function readArguments(
  given: SamplexArguments,
  specs: ReadonlyMap<string, InputSpec>,
  path: Path,
): Arguments {
  checkNames(given, specs, path);
  const tensors = new Map<string, Tensor>();
  const noiseMaps = new Map<string, NoiseTerm[]>();
  const axes = new Map<string, number>();
  // The maps go first, since they say how long the arrays of local scales are.
  for (const [name, value] of Object.entries(given)) {
    const [spec, place] = [specs.get(name)!, [...path, name]];
    if (spec.kind !== 'noise-map') continue;
    if (!isNoiseMap(value)) throw InputError.at(place, 'Expected a noise map: {terms}.');
    const count = axes.get(spec.termAxis) ?? value.terms.length;
    if (count !== value.terms.length) throw InputError.at(place, `Expected ${count} terms.`);
    axes.set(spec.termAxis, count);
    noiseMaps.set(name, readTerms(value, spec.numQubits, place));
  }
  for (const [name, value] of Object.entries(given)) {
    const [spec, place] = [specs.get(name)!, [...path, name]];
    if (spec.kind !== 'tensor') continue;
    if (isNoiseMap(value)) throw InputError.at(place, 'Expected a number, or lists of numbers.');
    tensors.set(name, readTensor(value, spec, axes, place));
  }
  return { tensors, noiseMaps };
}
