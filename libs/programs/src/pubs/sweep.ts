import {
  InputError,
  didYouMean,
  quoted,
  type NumberArray,
  type ParameterValues,
  type Path,
} from '@shotyard/contracts';
import { readNested } from './nested-lists.ts';
import {
  broadcastShapes,
  checkElements,
  formatShape,
  offsetOf,
  sizeOf,
  stridesOf,
  type Shape,
} from './shape.ts';

/** The rows of parameter values for one circuit. They are made on demand, never all at once. */
export interface Sweep {
  readonly shape: Shape;
  readonly rows: number;
  /** One for each of the circuit's parameters. */
  values(row: number): Float64Array;
}

/** For a backend whose quote depends on the values. */
export function rowsOf(sweep: Sweep): () => Iterable<Float64Array> {
  return function* () {
    for (let row = 0; row < sweep.rows; row++) yield sweep.values(row);
  };
}

export function listNames(names: readonly string[]): string {
  const listed = names.slice(0, 8).map(quoted).join(', ');
  return names.length > 8 ? `${listed} and ${names.length - 8} more` : listed;
}

function describeParameters(names: readonly string[]): string {
  if (names.length === 0) return 'The circuit has no parameters.';
  return `The circuit's parameters are ${listNames(names)}.`;
}

export function readNumbers(
  nested: NumberArray,
  path: Path,
): { shape: Shape; table: Float64Array } {
  const { shape, lines } = readNested<number>(nested, path);
  const table = new Float64Array(sizeOf(shape));
  lines.forEach((line, i) => table.set(line, i * line.length));
  return { shape, table };
}

function sweepInOrder(lists: NumberArray[], names: readonly string[], path: Path): Sweep {
  const { shape: given, table } = readNumbers(lists, path);
  const width = names.length;
  const hasParameterAxis = given.at(-1) === width;
  // As in Qiskit, the values of a lone parameter need no axis of length 1 around them.
  if (!hasParameterAxis && width !== 1) {
    const mismatch = `The last axis must have length ${width}, but the shape is ${formatShape(given)}.`;
    throw InputError.at(path, `${mismatch} ${describeParameters(names)}`);
  }
  const shape = hasParameterAxis ? given.slice(0, -1) : given;
  checkElements(shape, path);
  const values = (row: number): Float64Array => table.subarray(row * width, (row + 1) * width);
  return { shape, rows: sizeOf(shape), values };
}

function checkNames(given: Record<string, unknown>, names: readonly string[], path: Path): void {
  const known = new Set(names);
  const unknown = Object.keys(given).find((name) => !known.has(name));
  if (unknown !== undefined) {
    const hint = didYouMean(unknown, names) || ` ${describeParameters(names)}`;
    throw InputError.at([...path, unknown], `Unknown parameter ${quoted(unknown)}.${hint}`);
  }
  const missing = names.filter((name) => !Object.hasOwn(given, name));
  if (missing.length > 0) {
    const noun = missing.length === 1 ? 'parameter' : 'parameters';
    throw InputError.at(path, `No value is given for the ${noun} ${listNames(missing)}.`);
  }
}

function sweepByName(
  given: Record<string, NumberArray>,
  names: readonly string[],
  path: Path,
): Sweep {
  checkNames(given, names, path);
  const arrays = names.map((name) => readNumbers(given[name], [...path, name]));
  const shape = arrays.reduce<Shape>((before, array, i) => {
    const joint = broadcastShapes(before, array.shape);
    if (joint) return joint;
    const message =
      `The shape ${formatShape(array.shape)} does not broadcast with ${formatShape(before)}, ` +
      'that of the other parameters.';
    throw InputError.at([...path, names[i]], message);
  }, []);
  checkElements(shape, path);

  const strides = arrays.map((array) => stridesOf(array.shape, shape.length));
  const values = (row: number): Float64Array => {
    const result = new Float64Array(arrays.length);
    for (let i = 0; i < arrays.length; i++) {
      result[i] = arrays[i].table[offsetOf(row, shape, strides[i])];
    }
    return result;
  };
  return { shape, rows: sizeOf(shape), values };
}

/** Reads a PUB's `parameters`, which lie at `path`, for a circuit whose parameters are `names`. */
export function readSweep(
  given: ParameterValues | undefined,
  names: readonly string[],
  path: Path,
): Sweep {
  if (Array.isArray(given)) return sweepInOrder(given, names, path);
  return sweepByName(given ?? {}, names, path);
}
