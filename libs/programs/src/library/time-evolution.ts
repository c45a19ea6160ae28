import { parameter, type Circuit } from '@shotyard/circuit';
import { InputError, nameSchema, observableSourceSchema, type Path } from '@shotyard/contracts';
import {
  formulaStages,
  passesOf,
  sizeOfTerm,
  termCalls,
  type Axis,
  type Term,
} from '@shotyard/formats';
import { ObservableReader } from '@shotyard/quantum';
import { z } from 'zod';
import type { LibraryCircuit, Spend } from './library-circuit.ts';
import { circuitOf, measuredKey, widthKey } from './shared-keys.ts';
import { countStateCalls, normalizeKey, stateCalls, stateKey } from './state-calls.ts';

const schema = z
  .strictObject({
    library: z.literal('time-evolution'),
    width: widthKey,
    hamiltonian: observableSourceSchema,
    time: z
      .union([z.number(), nameSchema], { error: 'Expected a number, or the name of a parameter.' })
      .describe('The t of exp(-i t H): a number, or the name of a free parameter.'),
    order: z
      .int()
      .min(1)
      .refine((order) => order === 1 || order % 2 === 0, { error: 'The order is 1, or even.' })
      .default(1)
      .describe("1 for Trotter's formula, or an even number for Suzuki's."),
    steps: z.int().min(1).default(1).describe('Into how many equal steps the time is divided.'),
    initial: stateKey.optional().describe('The state to start from, as for `state-preparation`.'),
    normalize: normalizeKey,
    measured: measuredKey,
  })
  .meta({
    id: 'TimeEvolutionCircuit',
    description: 'A product formula for exp(-i t H).',
    examples: [
      {
        library: 'time-evolution',
        width: 2,
        hamiltonian: { IX: 0.5, ZZ: 1 },
        time: 't',
        order: 2,
        steps: 4,
        initial: '01',
      },
    ],
  });

type Keys = z.output<typeof schema>;

/** For a string that projectors are multiplied out into. It may cancel, and leave no gate to count. */
const STEPS_PER_STRING = 100;

/** The keys of a JSON object have no order that every client keeps, so labels are sorted. */
function termsOf(
  { hamiltonian, width }: Keys,
  path: Path,
  reader = new ObservableReader(),
): Term[] {
  const sorted =
    typeof hamiltonian === 'string'
      ? hamiltonian
      : Object.fromEntries(Object.entries(hamiltonian).sort(([a], [b]) => (a < b ? -1 : 1)));
  const { terms } = reader.read(sorted, width, [...path, 'hamiltonian']);
  return terms.map(({ coefficient, letters, qubits }) => ({
    weight: coefficient,
    factors: qubits.map((qubit, i) => ({ qubit, axis: letters[i].toLowerCase() as Axis })),
  }));
}

function operations(keys: Keys, path: Path): number {
  const { width, order, steps, initial } = keys;
  const pass = termsOf(keys, path).reduce((total, term) => total + sizeOfTerm(term), 0);
  const start = initial === undefined ? 0 : countStateCalls(initial, width);
  return start + steps * passesOf(order) * Math.max(pass, 1) + width;
}

function build(keys: Keys, path: Path, spend: Spend): Circuit {
  const { time, order, steps, initial } = keys;
  const isFree = typeof time === 'string';
  const reader = new ObservableReader();
  const terms = termsOf(keys, path, reader);
  spend(STEPS_PER_STRING * reader.growth);
  if (!isFree && terms.some(({ weight }) => !Number.isFinite(2 * weight * time))) {
    throw InputError.at([...path, 'time'], 'The time is too large for these coefficients.');
  }
  if (keys.normalize && initial === undefined) {
    throw InputError.at([...path, 'normalize'], 'There is no "initial" state to normalize.');
  }
  // A lone term is exact at first order.
  const stages = formulaStages(terms, terms.length > 1 ? order : 1);
  const step = stages.flatMap(([{ weight, factors }, share]) => {
    return termCalls({ weight: (weight * share) / steps, factors }, isFree ? parameter(0) : time);
  });
  const start = initial === undefined ? [] : stateCalls(initial, keys, [...path, 'initial'], spend);
  const gates = start.concat(Array.from({ length: steps }, () => step).flat());
  return circuitOf(keys, gates, isFree ? [time] : []);
}

export const timeEvolution: LibraryCircuit<typeof schema> = { schema, operations, build };
