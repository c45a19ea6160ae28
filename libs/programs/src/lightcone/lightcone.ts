import { InputError } from '@shotyard/contracts';
import { ObservableReader } from '@shotyard/quantum';
import type { JobContext, Program } from '../program.ts';
import { mapRows, partsByPub, planPubs, type Piece, type PubLoad } from '../pubs/pub-shards.ts';
import { formatShape } from '../pubs/shape.ts';
import { checkUnitary, readErrorModel } from './error-model.ts';
import { biasBound, chooseScales, samplingCost } from './scales.ts';
import {
  example,
  inputSchema,
  resultSchema,
  type LightconeInput,
  type LightconeResult,
} from './schema.ts';
import { checkShading, joinShading, quoteShading, shadePart, type PartBounds } from './shading.ts';
import type { Subject } from './speed-limit.ts';

interface Prepared {
  readonly input: LightconeInput;
  readonly subject: Subject;
  /** Its rows are the parts of the shading. */
  readonly load: PubLoad;
}

const NUMBERS = ['rate', 'forward', 'backward', 'bound', 'scale'] as const;

function prepare(input: LightconeInput, job: JobContext): Prepared {
  const path = ['input', 'circuit'];
  const circuit = job.circuit(input.circuit, path);
  checkUnitary(circuit, 'A light cone', path);
  const observable = new ObservableReader().read(input.observable, circuit.numQubits, [
    'input',
    'observable',
  ]);
  const sweep = job.sweep(input.parameters, circuit, ['input', 'parameters']);
  if (sweep.rows > 1) {
    const message = `A light cone is for one value of each parameter, but the shape is ${formatShape(sweep.shape)}.`;
    throw InputError.at(['input', 'parameters'], message);
  }
  const model = readErrorModel(circuit, path);
  if (model.terms.length === 0) {
    job.warn('The circuit has no error terms. They come from "layers" and "gates" in "noise".');
  }
  if (observable.terms.some(({ qubits }) => qubits.some(job.readout))) {
    job.warn('The bounds leave out readout error.');
  }
  const { parts, quote } = quoteShading(model, [observable], input);
  checkShading(model, quote, job, path, ['input']);
  const load = { rows: parts, quote, rowBytes: (24 * model.terms.length) / parts };
  return { input, subject: { model, observable, values: sweep.values(0) }, load };
}

function bySupport(
  terms: LightconeResult['terms'],
  filter: LightconeInput['filter'] = {},
): LightconeResult['supports'] {
  const supports = new Map<string, LightconeResult['supports'][number]>();
  for (const { layer, letters, qubits, forward, backward, bound } of terms) {
    if (letters !== (filter.letters ?? letters)) continue;
    if (qubits.length !== (filter.weight ?? qubits.length)) continue;
    const key = `${layer} ${qubits.join()}`;
    const sum = supports.get(key) ?? { layer, qubits, forward: 0, backward: 0, bound: 0 };
    sum.forward += forward;
    sum.backward += backward;
    sum.bound += bound;
    supports.set(key, sum);
  }
  return [...supports.values()];
}

function conclude({ input, subject }: Prepared, parts: readonly PartBounds[]): LightconeResult {
  const errors = subject.model.terms;
  const { forward, backward, merged } = joinShading(subject, parts);
  const scales = chooseScales(errors, merged, input);
  const terms = errors.map(({ layer, moment, letters, qubits, rate }, i) => ({
    ...{ layer, moment, letters, qubits: [...qubits], rate },
    ...{ forward: forward[i], backward: backward[i], bound: merged[i], scale: scales[i] },
  }));
  return {
    biasBound: biasBound(errors, merged, scales),
    samplingCost: samplingCost(errors, scales),
    unmitigatedBiasBound: biasBound(errors, merged),
    fullSamplingCost: samplingCost(errors),
    terms,
    supports: bySupport(terms, input.filter),
  };
}

export const lightcone: Program<
  LightconeInput,
  Prepared,
  Piece[],
  PartBounds[][],
  LightconeResult
> = {
  name: 'lightcone',
  description:
    'Bounds the bias that each error can cause, and chooses the errors worth cancelling.',
  input: inputSchema,
  result: resultSchema,
  example,
  prepare,

  plan: ({ load }) => planPubs([load]),

  run: ({ input, subject, load }, pieces) =>
    Promise.resolve(
      pieces.map((piece) => mapRows(piece, (part) => shadePart(subject, input, part, load.rows))),
    ),

  reduce(prepared, [stage]) {
    const result = conclude(prepared, partsByPub(stage)[0].flat());
    const arrays = NUMBERS.map((name) => ({
      name,
      shape: [result.terms.length],
      data: Float64Array.from(result.terms, (term) => term[name]),
    }));
    return { result, arrays };
  },

  table: ({ terms }) => ({
    columns: ['layer', 'moment', 'letters', 'qubits', ...NUMBERS],
    rows: terms.map((term) => [
      ...[term.layer, term.moment, term.letters, term.qubits.join(' ')],
      ...NUMBERS.map((name) => term[name]),
    ]),
  }),
};
