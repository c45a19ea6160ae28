import { evaluateAngle, type Angle } from '@shotyard/circuit';
import { InputError, type Path } from '@shotyard/contracts';
import { readQpyAngles } from '../../read-qpy.ts';
import { Assembly, type Budget, type Draw, type Sample, type Step } from './assembly.ts';
import { claimParameters } from './collection-nodes.ts';
import { isQuarterTurns } from './euler-angles.ts';
import { Fields } from './fields.ts';
import { LookupTables } from './lookup-tables.ts';
import { nodesInOrder } from './node-order.ts';
import { readInputs, readOutputs, type InputSpec, type Output } from './specifications.ts';

/** Stands for an angle of which nothing is known. No gate is a Clifford gate at it. */
export const ANY_ANGLE = 1;

function readExpressions(table: Fields): ReturnType<typeof readQpyAngles> {
  table.version();
  const bytes = Buffer.from(table.text('circuit_base64'), 'base64');
  try {
    return readQpyAngles(bytes);
  } catch (error) {
    throw error instanceof InputError ? table.error(error.problems[0].message) : error;
  }
}

/** The template's parameters that are set to an expression as it is, each with that expression. */
function readPassedThrough(header: Fields, { around }: Assembly): [number, number][] {
  const key = 'passthrough_params';
  if (header.raw(key) === 'None') return [];
  const [parameters, expressions] = [around.isSet.length, around.numExpressions].map((bound, i) => {
    const list = header.list(key)[i];
    return header.below(Array.isArray(list) ? list : [list], bound, key);
  });
  if (parameters.length !== expressions.length) {
    throw header.error(`The two lists of "${key}" must have one length.`);
  }
  claimParameters(header, parameters, around.isSet);
  return parameters.map((parameter, i) => [parameter, expressions[i]]);
}

/** A graph of samplomatic's that draws values for the parameters of a template circuit. */
export class Samplex {
  /** Its own, in Qiskit's order. */
  readonly parameters: readonly string[];
  /** Those beside the parameters. */
  readonly inputs: ReadonlyMap<string, InputSpec>;
  readonly outputs: readonly Output[];
  readonly numExpressions: number;
  /** The parameters of the template. */
  readonly numValues: number;
  readonly numBits: number;
  /** The numbers that one evaluation works on, but for the terms of `injectedMaps`. */
  readonly work: number;
  readonly injectedMaps: readonly string[];
  readonly #expressions: readonly Angle[];
  readonly #passedThrough: readonly [number, number][];
  readonly #steps: readonly Step[];
  readonly #isClifford: boolean;
  readonly #rotations: readonly number[];

  /** Reads and checks the text of `samplex_to_json`, which lies at `path`. */
  constructor(text: string, path: Path, budget: Budget) {
    const graph = new Fields(text, path, 'the samplex');
    const header = graph.inner(graph.raw('attrs'), "the samplex's header");
    header.version();
    const { parameters, angles: expressions } = readExpressions(header.object('param_table'));
    const inputs = readInputs(header.object('input_specification'));
    const { numValues, outputs } = readOutputs(header.object('output_specification'));
    const spentBefore = budget.spent;
    budget.spend(numValues + expressions.length, header);

    const isSet = new Uint8Array(numValues);
    const tables = new LookupTables(header);
    const numExpressions = expressions.length;
    const assembly = new Assembly({ numExpressions, inputs, outputs, isSet, tables, budget });
    this.#passedThrough = readPassedThrough(header, assembly);
    this.#steps = nodesInOrder(graph).map(({ fields, read }) => read(fields, assembly));
    const unset = isSet.indexOf(0);
    if (unset >= 0) throw graph.error(`Nothing sets parameter ${unset} of the template.`);

    this.parameters = parameters;
    this.inputs = inputs;
    this.outputs = [...outputs.values()];
    this.numExpressions = numExpressions;
    this.numValues = numValues;
    this.numBits = this.outputs.reduce((total, { size }) => total + size, 0);
    this.work = budget.spent - spentBefore + this.#steps.length;
    this.injectedMaps = assembly.injectedMaps;
    this.#expressions = expressions;
    this.#isClifford = assembly.isClifford;
    this.#rotations = [...assembly.rotations];
  }

  sample(parameters: Float64Array, given: Omit<Draw, 'angles'>): Sample {
    const draw = { ...given, angles: this.#angles(parameters) };
    const sample = { values: this.#values(draw.angles, 0), bits: new Uint8Array(this.numBits) };
    for (const step of this.#steps) step(draw, sample);
    return sample;
  }

  /** Values that make a Clifford circuit of the template only if every sample's values do. */
  typicalValues(parameters: Float64Array): Float64Array {
    const angles = this.#angles(parameters);
    const isClifford = this.#isClifford && this.#rotations.every((i) => isQuarterTurns(angles[i]));
    return this.#values(angles, isClifford ? 0 : ANY_ANGLE);
  }

  #angles(parameters: Float64Array): Float64Array {
    const angles = new Float64Array(this.#expressions.length);
    this.#expressions.forEach((angle, i) => (angles[i] = evaluateAngle(angle, parameters)));
    return angles;
  }

  #values(angles: Float64Array, others: number): Float64Array {
    const values = new Float64Array(this.numValues).fill(others);
    for (const [place, expression] of this.#passedThrough) values[place] = angles[expression];
    return values;
  }
}
