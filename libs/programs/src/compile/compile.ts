import { countOperations, type Circuit } from '@shotyard/circuit';
import {
  compile,
  estimate,
  GateSetPrices,
  NO_PLACE,
  priceCircuit,
  summarize,
  type Target,
} from '@shotyard/compiler';
import { JobFailure } from '@shotyard/contracts';
import { UnwritableCircuit, writeQasm3 } from '@shotyard/formats';
import type { Observable } from '@shotyard/quantum';
import type { Program, Table } from '../program.ts';
import { prepare, type Prepared } from './prepare.ts';
import {
  example,
  inputSchema,
  resultSchema,
  type CompiledResult,
  type CompileInput,
  type CompileResult,
} from './schema.ts';

const BASE_BYTES = 64 * 2 ** 20;
/** For each operation of the source, once it is unrolled and routed on a sparse lattice. */
const OPERATION_BYTES = 10_000;

type SparseTerms = NonNullable<CompiledResult['observables']>[number];

function onLayout({ terms }: Observable, layout: readonly number[]): SparseTerms {
  if (terms.length === 0) return { terms: [['', [], 0]] };
  return {
    terms: terms.map(({ letters, qubits, coefficient }) => [
      letters,
      qubits.map((qubit) => layout[qubit]),
      coefficient,
    ]),
  };
}

function textOf(circuit: Circuit): string {
  try {
    return writeQasm3(circuit);
  } catch (error) {
    throw error instanceof UnwritableCircuit
      ? new JobFailure('unwritable-circuit', error.message)
      : error;
  }
}

function compileFor(target: Target, prepared: Prepared): CompiledResult {
  const { input, observables, plugins } = prepared;
  const { circuit, initialLayout, finalLayout } = compile(prepared.circuit, target, input, plugins);
  const { seconds, error } = estimate(circuit, target);
  const orNull = (place: number): number | null => (place === NO_PLACE ? null : place);
  const text = textOf(circuit);
  const parameters = Array.from(text.matchAll(/^input \S+ (.+);$/gm), ([, name]) => name);
  return {
    circuit: text,
    initialLayout: initialLayout.map(orNull),
    finalLayout: finalLayout.map(orNull),
    ...(parameters.length > 0 && { parameters }),
    ...summarize(circuit),
    ...(seconds !== undefined && { estimatedSeconds: seconds }),
    ...(error !== undefined && { estimatedError: error }),
    ...(observables && { observables: observables.map((each) => onLayout(each, finalLayout)) }),
  };
}

function run(prepared: Prepared): object {
  const { input, circuit, target } = prepared;
  const prices = input.gateSet && new GateSetPrices(input.gateSet, ['input', 'gateSet']);
  return {
    ...(target && compileFor(target, prepared)),
    ...(prices && { price: priceCircuit(circuit, prices) }),
  };
}

function table(result: CompileResult): Table {
  const rows: [string, number | undefined][] = [];
  if ('circuit' in result) {
    const figures = [
      'twoQubitGates',
      'depth',
      'twoQubitDepth',
      'estimatedSeconds',
      'estimatedError',
    ] as const;
    for (const [name, count] of Object.entries(result.counts)) rows.push([`counts.${name}`, count]);
    for (const name of figures) rows.push([name, result[name]]);
  }
  for (const name of ['total', 'depth', 'haarScore'] as const) {
    rows.push([`price.${name}`, result.price?.[name]]);
  }
  return {
    columns: ['quantity', 'value'],
    rows: rows.flatMap(([name, value]) => (value === undefined ? [] : [[name, value]])),
  };
}

export const compileProgram: Program<CompileInput, Prepared, object, object, CompileResult> = {
  name: 'compile',
  description: "Rewrites a circuit in a target's gates and couplings, or prices it in a gate set.",
  input: inputSchema,
  result: resultSchema,
  example,
  backendsNamed: ({ target }) => (typeof target === 'string' ? [target] : []),
  prepare,

  plan: ({ circuit }) => [
    {
      task: {},
      memoryBytes: BASE_BYTES + OPERATION_BYTES * countOperations(circuit),
      parallel: false,
    },
  ],

  run: (prepared) => Promise.resolve(run(prepared)),

  reduce: (_, [[{ partial }]]) => ({ result: partial, arrays: [] }),

  table,
};
