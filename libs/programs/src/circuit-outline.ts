import {
  innerOperations,
  qubitsOf,
  stretchesOf,
  type Angle,
  type Circuit,
  type Gate,
  type Operation,
} from '@shotyard/circuit';
import {
  formatPath,
  InputError,
  isFields,
  looksLikeCircuit,
  OUTLINE_LIMITS,
  type CircuitOutline,
  type CircuitSource,
  type InlineCircuit,
  type JobOutline,
  type OutlinedOperation,
  type ParameterValues,
  type Path,
} from '@shotyard/contracts';
import { JobCircuits } from './job-circuits.ts';
import { readSweep } from './pubs/sweep.ts';

const EXPRESSION_DEPTH = 3;
const BLOCK_NAMES = 5;

interface Place {
  readonly source: CircuitSource;
  readonly path: Path;
  /** The object that has the circuit, and perhaps the values of its parameters. */
  readonly holder: Record<string, unknown>;
}

const isSource = (value: unknown): value is CircuitSource =>
  typeof value === 'string' || (isFields(value) && (looksLikeCircuit(value) || 'id' in value));

function* placesIn(value: unknown, path: Path): Generator<Place> {
  if (Array.isArray(value)) {
    // Lists of numbers or bitstrings can be very long, and no list mixes them with circuits.
    if (!isFields(value[0])) return;
    for (const [i, item] of value.entries()) yield* placesIn(item, [...path, i]);
  } else if (isFields(value)) {
    for (const [key, inner] of Object.entries(value)) {
      if (typeof inner === 'number') continue;
      if ((key === 'circuit' || key === 'featureMap') && isSource(inner)) {
        yield { source: inner, path: [...path, key], holder: value };
      } else if (key === 'slices' && Array.isArray(inner) && inner.every(isSource)) {
        yield* inner.map((source, i) => ({ source, path: [...path, key, i], holder: {} }));
      } else {
        yield* placesIn(inner, [...path, key]);
      }
    }
  }
}

function angleText(angle: Angle, names: readonly string[], depth = 0): string {
  if (typeof angle === 'number') return String(Number(angle.toPrecision(4)));
  if (angle.kind === 'parameter') return names[angle.index];
  if (angle.kind === 'stored' || depth === EXPRESSION_DEPTH) return '…';
  const inner = (part: Angle): string => angleText(part, names, depth + 1);
  if (angle.kind === 'function') {
    return `${angle.name === 'negate' ? '-' : angle.name}(${inner(angle.operand)})`;
  }
  const text = inner(angle.left) + angle.operator + inner(angle.right);
  return depth > 0 ? `(${text})` : text;
}

function withoutControls({ name, control, power }: Gate): { name: string; controls: number[] } {
  if (!control)
    return { name: power ? `${power.base.name}^${power.exponent}` : name, controls: [] };
  const base = withoutControls(control.base);
  return { name: base.name, controls: [...control.states, ...base.controls] };
}

function innerNames(block: Operation): string[] {
  const names = innerOperations(block)
    .slice(0, BLOCK_NAMES)
    .map((inner): string => (inner.kind === 'gate' ? inner.gate.name : inner.kind));
  const hasElse = block.kind === 'if' && block.otherwise.length > 0;
  return hasElse ? names.toSpliced(block.then.length, 0, 'else') : names;
}

function describe(
  operation: Operation,
  names: readonly string[],
): Omit<OutlinedOperation, 'layer'> | undefined {
  const plain = { qubits: [...qubitsOf(operation)], controls: [], params: [] };
  switch (operation.kind) {
    case 'gate': {
      const params = operation.params.map((angle) =>
        typeof angle === 'number' ? angle : angleText(angle, names),
      );
      return { kind: 'gate', ...plain, ...withoutControls(operation.gate), params };
    }
    case 'measure':
      return { kind: 'measure', name: 'measure', ...plain, bit: operation.bit };
    case 'reset':
    case 'barrier':
    case 'delay':
      return { kind: operation.kind, name: operation.kind, ...plain };
    case 'if':
    case 'while':
      return {
        kind: 'block',
        name: operation.kind,
        ...plain,
        params: innerNames(operation),
      };
    default:
      return undefined;
  }
}

function outlineOperations(circuit: Circuit): Pick<CircuitOutline, 'operations' | 'numOperations'> {
  const operations: OutlinedOperation[] = [];
  let numOperations = 0;
  for (const { layer = null, body, ending } of stretchesOf(circuit)) {
    for (const part of [body, ending]) {
      for (const operation of part) {
        if (qubitsOf(operation).length === 0) continue;
        if (++numOperations > OUTLINE_LIMITS.operations) continue;
        const described = describe(operation, circuit.parameters);
        if (described) operations.push({ ...described, layer: part === body ? layer : null });
      }
    }
  }
  return { numOperations, operations };
}

function outlineSweep({ holder, path }: Place, { parameters }: Circuit): CircuitOutline['sweep'] {
  // An executor's values go to its samplex, which draws those of the circuit.
  if ('samplex' in holder) return undefined;
  try {
    const sweep = readSweep(holder.parameters as ParameterValues | undefined, parameters, path);
    const shape = [...sweep.shape];
    if (sweep.rows * parameters.length > OUTLINE_LIMITS.sweepValues) return { shape };
    const rows = Array.from({ length: sweep.rows }, (_, row) => sweep.values(row));
    return { shape, values: parameters.map((_, i) => rows.map((row) => row[i])) };
  } catch (error) {
    // The compiler and the classifier take circuits whose parameters stay open.
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** `input` is that of a job which has been accepted. Circuits count in the order of the document. */
export function outlineJobCircuit(
  input: unknown,
  stored: ReadonlyMap<string, InlineCircuit>,
  index: number,
): JobOutline {
  const places = [...placesIn(input, ['input'])];
  const place = places.at(index);
  if (!place) return { count: places.length, outline: null };
  const circuit = new JobCircuits(stored, () => undefined).read(place.source, place.path);
  const outline = {
    path: formatPath(place.path),
    numQubits: circuit.numQubits,
    parameters: [...circuit.parameters],
    ...outlineOperations(circuit),
    sweep: outlineSweep(place, circuit),
  };
  return { count: places.length, outline };
}
