import { evaluateAngle, type Circuit } from '@shotyard/circuit';
import { JobFailure, messageOf, quoted } from '@shotyard/contracts';
import { z } from 'zod';
import type { Backend, Quote, Refusal, SampleRow, Shots, Work } from '../backend.ts';
import { shotSources, type ShotSources } from '../light-cone.ts';
import { bytesPerShot } from '../shots.ts';
import type { BackendPlugin, PluginCircuit } from './plugin.ts';

type Options = Record<string, unknown>;

/** A plugin with no `cost` is taken for a quick one. */
const SECONDS_PER_OPERATION = 1e-6;
const BYTES_PER_STRING = 40;

/** All that is left out are barriers, delays and resets of qubits that are still in |0>. */
function bind({ numQubits, operations }: Circuit, values: Float64Array): PluginCircuit {
  const calls = operations.filter((operation) => operation.kind === 'gate');
  return {
    numQubits,
    operations: calls.map(({ gate, qubits, params }) => ({
      gate: gate.name,
      qubits: [...qubits],
      params: params.map((angle) => evaluateAngle(angle, values)),
    })),
  };
}

/** A plugin's answer is checked, since a wrong one would otherwise pass for a result. */
function toShots(answer: unknown, count: number, sources: ShotSources): Shots {
  const { body, qubits, qubitPlaces, bits } = sources;
  if (!Array.isArray(answer) || answer.length !== count) {
    throw new Error(`it must return a list of ${count} bitstrings`);
  }
  const numBits = qubits.length + bits.length;
  const width = bytesPerShot(numBits);
  const data = new Uint8Array(count * width);
  for (let shot = 0; shot < count; shot++) {
    const text: unknown = answer[shot];
    if (typeof text !== 'string' || text.length !== body.numQubits || /[^01]/.test(text)) {
      throw new Error(
        `shot ${shot} is ${quoted(String(text))}, not a string of ${body.numQubits} bits`,
      );
    }
    qubits.forEach((qubit, i) => {
      const place = qubitPlaces[i];
      if (text.at(-1 - qubit) === '1') data[shot * width + (place >> 3)] |= 1 << (place & 7);
    });
  }
  return { count, numBits, data };
}

async function sampleRow(
  plugin: BackendPlugin,
  sources: ShotSources,
  { values, shots, random }: SampleRow,
  options: Options,
): Promise<Shots> {
  const circuit = bind(sources.body, values);
  try {
    const answer = await plugin.sample(circuit, { shots, options, random: () => random.uniform() });
    return toShots(answer, shots, sources);
  } catch (error) {
    throw new JobFailure('backend-error', `Backend ${quoted(plugin.name)}: ${messageOf(error)}`);
  }
}

function quote(plugin: BackendPlugin, work: Work): Quote | Refusal {
  const { numQubits, operations } = work.circuit;
  if (numQubits > plugin.maxQubits) {
    return { refused: `it has ${numQubits} qubits, and the backend ${plugin.maxQubits}` };
  }
  const shots = 'shots' in work ? work.shots : 0;
  const numOperations = operations.length;
  const { seconds, memoryBytes } = plugin.cost?.({ numQubits, numOperations, shots }) ?? {
    seconds: (numOperations + shots) * SECONDS_PER_OPERATION,
    memoryBytes: 0,
  };
  if (!(seconds >= 0 && memoryBytes >= 0)) return { refused: 'its cost is not a pair of numbers' };
  const strings = shots * (numQubits + BYTES_PER_STRING);
  return { seconds, memoryBytes: memoryBytes + strings, parallel: false, splitShots: false };
}

/** The small public interface, behind the one that programs use. */
export function pluginBackend(plugin: BackendPlugin): Backend<Options> {
  const { name, description, kind = 'simulator', gates, maxShots, options = {} } = plugin;
  const fields = Object.entries(options).map(([key, schema]) => {
    return [key, z.fromJSONSchema(schema as z.core.JSONSchema.JSONSchema).optional()] as const;
  });
  return {
    name,
    description,
    kind,
    byNameOnly: true,
    abilities: { gates, dynamicCircuits: false, noise: false, maxShots },
    options: z.strictObject(Object.fromEntries(fields)),
    maxQubits: () => plugin.maxQubits,
    quote: (work) => quote(plugin, work),
    async sample({ circuit, rows, options }) {
      const sources = shotSources(circuit);
      const answers: Shots[] = [];
      for (const row of rows) answers.push(await sampleRow(plugin, sources, row, options));
      return answers;
    },
  };
}
