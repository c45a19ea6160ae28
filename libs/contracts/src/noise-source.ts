import { z } from 'zod';
import { matrixSchema } from './complex.ts';
import { LIMITS } from './limits.ts';

const probability = z.number().min(0).max(1);
const excitedPopulation = probability
  .optional()
  .describe('The population of |1> that the qubit relaxes to. By default 0.');
const qubitList = z.array(z.int().min(0)).min(1).max(LIMITS.qubits);

const depolarizingSchema = z
  .strictObject({
    type: z.literal('depolarizing'),
    p: z.number().min(0).describe('At most 4^n / (4^n - 1) for a gate on n qubits.'),
  })
  .meta({
    id: 'DepolarizingChannel',
    description: "The state becomes (1 - p) rho + p I/d on all the gate's qubits.",
    examples: [{ type: 'depolarizing', p: 0.01 }],
  });

const pauliSchema = z
  .strictObject({
    type: z.literal('pauli'),
    probabilities: z
      .record(z.string(), z.number().min(0))
      .describe("By label, with the gate's first qubit rightmost."),
  })
  .meta({
    id: 'PauliChannel',
    description: 'Applies one Pauli at random. The identity takes the rest if it is not listed.',
    examples: [{ type: 'pauli', probabilities: { IX: 0.01, ZZ: 0.002 } }],
  });

const pauliLindbladSchema = z
  .strictObject({
    type: z.literal('pauli-lindblad'),
    rates: z
      .record(z.string(), z.number().min(0))
      .describe("By label, with the gate's first qubit rightmost."),
  })
  .meta({
    id: 'PauliLindbladChannel',
    description: 'Applies each Pauli independently, with probability (1 - exp(-2 rate)) / 2.',
    examples: [{ type: 'pauli-lindblad', rates: { IX: 0.01, ZZ: 0.002 } }],
  });

const amplitudeDampingSchema = z
  .strictObject({
    type: z.literal('amplitude-damping'),
    gamma: probability.describe('The chance that the qubit relaxes.'),
    excitedPopulation,
  })
  .meta({
    id: 'AmplitudeDampingChannel',
    description: 'Energy loss of one qubit. Coherences shrink by sqrt(1 - gamma).',
    examples: [{ type: 'amplitude-damping', gamma: 0.02 }],
  });

const phaseDampingSchema = z
  .strictObject({ type: z.literal('phase-damping'), lambda: probability })
  .meta({
    id: 'PhaseDampingChannel',
    description: 'Dephasing of one qubit. Coherences shrink by sqrt(1 - lambda).',
    examples: [{ type: 'phase-damping', lambda: 0.02 }],
  });

const thermalRelaxationSchema = z
  .strictObject({
    type: z.literal('thermal-relaxation'),
    t1: z.number().positive().describe('Populations relax as exp(-time / t1).'),
    t2: z.number().positive().describe('Coherences shrink by exp(-time / t2). At most 2 t1.'),
    time: z.number().min(0).describe('How long the gate takes.'),
    excitedPopulation,
  })
  .meta({
    id: 'ThermalRelaxationChannel',
    description: 'Relaxation and dephasing of one qubit. Times are in seconds.',
    examples: [{ type: 'thermal-relaxation', t1: 1e-4, t2: 8e-5, time: 5e-8 }],
  });

const krausSchema = z
  .strictObject({
    type: z.literal('kraus'),
    data: z.array(matrixSchema).min(1).describe('The operators K, each 2^n x 2^n.'),
  })
  .meta({
    id: 'KrausChannel',
    description: 'The state becomes the sum of K rho K^dagger.',
    examples: [
      {
        type: 'kraus',
        data: [
          [
            [1, 0],
            [0, 0.8],
          ],
          [
            [0, 0.6],
            [0, 0],
          ],
        ],
      },
    ],
  });

const matrixChannelSchema = z
  .strictObject({
    type: z.enum(['choi', 'superop', 'stinespring', 'chi', 'ptm']),
    data: matrixSchema,
  })
  .meta({
    id: 'MatrixChannel',
    description:
      "A channel as the `data` of Qiskit's class of that name: 4^n x 4^n, or for `stinespring` " +
      'an isometry with 2^n columns.',
    examples: [
      {
        type: 'ptm',
        data: [
          [1, 0, 0, 0],
          [0, 0.8, 0, 0],
          [0, 0, 0.8, 0],
          [0.36, 0, 0, 0.64],
        ],
      },
    ],
  });

export const channelSchema = z
  .discriminatedUnion('type', [
    depolarizingSchema,
    pauliSchema,
    pauliLindbladSchema,
    amplitudeDampingSchema,
    phaseDampingSchema,
    thermalRelaxationSchema,
    krausSchema,
    matrixChannelSchema,
  ])
  .meta({
    id: 'Channel',
    description: `A completely positive, trace-preserving map on at most ${LIMITS.channelQubits} qubits.`,
    examples: [{ type: 'depolarizing', p: 0.01 }],
  });

const gateNoiseSchema = z
  .strictObject({
    on: z.array(z.string().min(1).max(200)).min(1).describe('The names of the gates.'),
    qubits: qubitList.optional().describe('Limits the rule to gates on these qubits.'),
    channel: channelSchema,
  })
  .meta({
    id: 'GateNoise',
    description: 'A channel that acts after each matching gate, as the circuit is written.',
    examples: [{ on: ['cx'], qubits: [0, 1], channel: { type: 'depolarizing', p: 0.01 } }],
  });

const layerNoiseSchema = z
  .strictObject({
    layers: z
      .array(z.int().min(0))
      .min(1)
      .optional()
      .describe('The layers that it follows, counted from 0. By default, every layer.'),
    terms: z
      .array(
        z.tuple([
          z.string().min(1).max(LIMITS.channelQubits),
          z.array(z.int().min(0)).min(1).max(LIMITS.channelQubits),
          z.number().min(0),
        ]),
      )
      .min(1)
      .describe('Each is [letters, qubits, rate]; letter i acts on the i-th listed qubit.'),
  })
  .meta({
    id: 'LayerNoise',
    description:
      'A sparse Pauli-Lindblad model that acts after layers: the stretches of a circuit ' +
      'between barriers across all its qubits.',
    examples: [{ layers: [0, 2], terms: [['XZ', [0, 5], 0.002]] }],
  });

const readoutNoiseSchema = z
  .strictObject({
    qubits: qubitList.optional().describe('By default, every qubit.'),
    flip0: probability.describe('The chance of reading 1 from 0.'),
    flip1: probability.describe('The chance of reading 0 from 1.'),
  })
  .meta({
    id: 'ReadoutNoise',
    description: 'Errors in the bits that measurements record.',
    examples: [{ flip0: 0.01, flip1: 0.03 }],
  });

/** The numbers that a rule's channel stands for. A few labels can mean all 4^n Paulis. */
function sizeOf({ channel, qubits }: z.infer<typeof gateNoiseSchema>): number {
  const paulisOn = (width: number): number => 4 ** Math.min(width, LIMITS.channelQubits);
  switch (channel.type) {
    case 'depolarizing':
      return paulisOn(qubits?.length ?? Infinity);
    case 'pauli':
      return paulisOn(Object.keys(channel.probabilities)[0]?.length ?? 0);
    case 'pauli-lindblad':
      return paulisOn(Object.keys(channel.rates)[0]?.length ?? 0);
    case 'amplitude-damping':
    case 'phase-damping':
    case 'thermal-relaxation':
      return 16;
    default:
      return channel.data.reduce(
        (sum, part) => sum + part.length ** (channel.type === 'kraus' ? 2 : 1),
        0,
      );
  }
}

const gateRulesSchema = z
  .array(gateNoiseSchema)
  .refine((rules) => rules.reduce((sum, rule) => sum + sizeOf(rule), 0) <= LIMITS.channelNumbers, {
    error:
      `The channels come to more than ${LIMITS.channelNumbers} numbers. A matrix counts with ` +
      'its entries, and Pauli or depolarizing noise on n qubits as 4^n.',
  });

/** The terms of a model that share their qubits make one channel. */
function sizeOfLayers(models: readonly z.infer<typeof layerNoiseSchema>[]): number {
  let size = 0;
  for (const { terms } of models) {
    const widths = new Map(terms.map(([, qubits]) => [qubits.toSorted().join(), qubits.length]));
    for (const width of widths.values()) size += 4 ** width;
  }
  return size;
}

const layerModelsSchema = z
  .array(layerNoiseSchema)
  .refine((models) => sizeOfLayers(models) <= LIMITS.channelNumbers, {
    error:
      `The models come to more than ${LIMITS.channelNumbers} numbers. In each, the terms on ` +
      'one set of n qubits count as 4^n.',
  });

export const noiseSchema = z
  .strictObject({
    gates: gateRulesSchema.default([]),
    layers: layerModelsSchema.optional(),
    readout: z.array(readoutNoiseSchema).default([]),
  })
  .meta({
    id: 'Noise',
    description: 'A noise model: channels after gates or layers, and readout errors.',
    examples: [
      {
        gates: [{ on: ['cx'], channel: { type: 'depolarizing', p: 0.01 } }],
        readout: [{ flip0: 0.01, flip1: 0.03 }],
      },
    ],
  });

export type ChannelSource = z.infer<typeof channelSchema>;
export type NoiseSource = z.infer<typeof noiseSchema>;
