import { LIMITS, quoted } from '@shotyard/contracts';
import { sizeOf, type Shape } from '../../pubs/shape.ts';
import type { Fields } from './fields.ts';

/** The input that the expressions are evaluated at, and the output that the template is bound to. */
export const PARAMETER_VALUES = 'parameter_values';

export interface TensorSpec {
  readonly kind: 'tensor';
  /** An axis that has a name has the same length in every input. */
  readonly shape: readonly (number | string)[];
  readonly isOptional: boolean;
  /** The values that it may hold, if not all. The nodes that read it say which. */
  alphabet?: ReadonlySet<number>;
}

interface NoiseMapSpec {
  readonly kind: 'noise-map';
  readonly numQubits: number;
  /** The name of the axis that has one entry for each term. */
  readonly termAxis: string;
}

export type InputSpec = TensorSpec | NoiseMapSpec;

/** Bits that each element has beside its shots. */
export interface Output {
  readonly name: string;
  readonly shape: Shape;
  /** Where it starts in the bits of a sample. */
  readonly offset: number;
  readonly size: number;
}

function readTensorSpec(spec: Fields): TensorSpec {
  const shape = spec
    .list('shape')
    .map((axis) => (typeof axis === 'string' ? axis : spec.below([axis], 2 ** 24, 'shape')[0]));
  return { kind: 'tensor', shape, isOptional: spec.raw('optional') === true };
}

const SPEC_READERS: Record<string, (spec: Fields) => InputSpec> = {
  S0: (spec) => ({
    kind: 'noise-map',
    numQubits: spec.count('num_qubits'),
    termAxis: spec.text('num_terms'),
  }),
  S1: readTensorSpec,
};

function readSpec(spec: Fields): InputSpec {
  spec.version();
  return spec.choice('id', SPEC_READERS, 'type of specification')(spec);
}

export function readInputs(specs: Fields): Map<string, InputSpec> {
  const names = specs.keys.filter((name) => name !== PARAMETER_VALUES);
  return new Map(names.map((name) => [name, readSpec(specs.object(name))]));
}

/** Without the first axis, which counts randomizations. All but the last of the rest are 1. */
function outputShape(spec: Fields, type: RegExp): Shape {
  const tensor = readSpec(spec);
  const [first, ...rest] = tensor.kind === 'tensor' ? tensor.shape : [];
  const shape = rest.filter((axis) => typeof axis === 'number');
  const fits = first === 'num_randomizations' && shape.length === rest.length;
  if (!fits || shape.length < 1 || shape.length > 2 || sizeOf(shape.slice(0, -1)) !== 1) {
    throw spec.error('An output must have one row for each randomization.');
  }
  const dtype = spec.text('dtype');
  if (!type.test(dtype)) throw spec.error(`This output cannot be of type ${quoted(dtype)}.`);
  return shape;
}

export function readOutputs(specs: Fields): { numValues: number; outputs: Map<string, Output> } {
  const outputs = new Map<string, Output>();
  let [numValues, offset] = [0, 0];
  for (const name of specs.keys) {
    if (name === PARAMETER_VALUES) {
      numValues = sizeOf(outputShape(specs.object(name), /^float(32|64)$/));
      continue;
    }
    if (name.length > 1000 || /[\p{Cc}/\\]/u.test(name)) {
      throw specs.error(`${quoted(name)} cannot be the name of an array in an npz file.`);
    }
    const shape = outputShape(specs.object(name), /^bool$/);
    outputs.set(name, { name, shape, offset, size: sizeOf(shape) });
    offset += sizeOf(shape);
  }
  if (offset > LIMITS.bits) throw specs.error(`The outputs may have ${LIMITS.bits} bits in all.`);
  return { numValues, outputs };
}
