import { STANDARD_GATES } from '@shotyard/circuit';
import {
  InputError,
  LIMITS,
  parseInput,
  quoted,
  type ChannelSource,
  type NoiseSource,
  type Path,
} from '@shotyard/contracts';
import { z } from 'zod';
import { instructionSchema, mixtureOf, weightsByLabel } from './aer-channel.ts';
import { untag, type ArrayReader } from './array-reader.ts';

const placeFields = {
  id: z.string().optional(),
  operations: z.array(z.string()).min(1),
  gate_qubits: z
    .array(z.array(z.int().min(0)).min(1))
    .min(1)
    .optional(),
};
const instructions = z.array(z.array(instructionSchema)).min(1);
const weights = z.array(z.number().min(0));

const errorSchema = z.discriminatedUnion('type', [
  z.strictObject({
    type: z.literal('qerror'),
    ...placeFields,
    instructions,
    probabilities: weights,
  }),
  z.strictObject({ type: z.literal('plerror'), ...placeFields, instructions, rates: weights }),
  z.strictObject({ type: z.literal('roerror'), ...placeFields, probabilities: z.array(weights) }),
]);
const modelSchema = z.strictObject({ errors: z.array(errorSchema).default([]) });

type AerError = z.output<typeof errorSchema>;
type GateError = Exclude<AerError, { type: 'roerror' }>;

function channelOf(error: GateError, path: Path, arrays: ArrayReader): ChannelSource {
  const { instructions: terms } = error;
  const given = error.type === 'qerror' ? error.probabilities : error.rates;
  if (given.length !== terms.length) throw InputError.at(path, 'Each term must have one weight.');
  // The model does not give an error's width, and its last qubits may be idle.
  const qubits = terms.flat().flatMap((instruction) => instruction.qubits);
  const used = qubits.reduce((most, qubit) => Math.max(most, qubit + 1), 1);
  const gateWidths = error.operations.map((name) => STANDARD_GATES.get(name)?.numQubits ?? 1);
  const width = Math.max(used, error.gate_qubits?.[0].length ?? gateWidths[0]);
  if (width > LIMITS.channelQubits) {
    throw InputError.at(path, `An error may act on at most ${LIMITS.channelQubits} qubits.`);
  }
  if (error.type === 'qerror') return mixtureOf(terms, given, width, path, arrays);
  const rates = weightsByLabel(terms, given, width);
  if (!rates) throw InputError.at(path, 'Every generator must be a Pauli string.');
  return { type: 'pauli-lindblad', rates };
}

function flipsOf(rows: number[][], path: Path): { flip0: number; flip1: number } {
  if (rows.length === 2 && rows.every((row) => row.length === 2)) {
    return { flip0: rows[0][1], flip1: rows[1][0] };
  }
  throw InputError.at(path, 'A readout error on several qubits at once is not supported.');
}

/** In Aer an error for some qubits takes the place of the one for all. Our rules would both act. */
function checkNoOverride(errors: readonly AerError[], path: Path): void {
  const general = new Set(errors.flatMap((error) => (error.gate_qubits ? [] : error.operations)));
  errors.forEach(({ gate_qubits, operations }, i) => {
    const name = gate_qubits && operations.find((operation) => general.has(operation));
    if (name === undefined) return;
    const message = `${quoted(name)} has an error for all qubits too, which is not supported. Give each qubit its own.`;
    throw InputError.at([...path, i], message);
  });
}

/** Aer's `NoiseModel`, or its `to_dict()`, as a job's `noise`. Nothing if it has no errors. */
export function readAerNoise(
  model: object,
  path: Path,
  arrays: ArrayReader,
): NoiseSource | undefined {
  const { errors } = parseInput(modelSchema, untag(model, 'NoiseModel') ?? model, path);
  if (errors.length === 0) return undefined;
  const noise: NoiseSource = { gates: [], readout: [] };
  errors.forEach((error, i) => {
    const place = [...path, 'errors', i];
    const targets = error.gate_qubits ?? [undefined];
    if (targets.length > 1) throw InputError.at([...place, 'gate_qubits'], 'Expected one list.');
    const [qubits] = targets;
    if (error.type === 'roerror') {
      noise.readout.push({ qubits, ...flipsOf(error.probabilities, place) });
    } else if (error.operations.includes('measure')) {
      throw InputError.at(
        place,
        'A quantum error on "measure" is not supported. Use a ReadoutError.',
      );
    } else {
      noise.gates.push({ on: error.operations, qubits, channel: channelOf(error, place, arrays) });
    }
  });
  checkNoOverride(errors, [...path, 'errors']);
  return noise;
}
