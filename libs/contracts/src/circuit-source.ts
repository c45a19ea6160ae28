import { z } from 'zod';
import { matrixSchema } from './complex.ts';
import { LIMITS } from './limits.ts';

const index = z.int().min(0);
export const nameSchema = z
  .string()
  .max(200)
  // As a pattern this would go into the OpenAPI document, whose Python readers lack these classes.
  .refine((text) => /^[\p{L}_][\p{L}\p{N}_]*$/u.test(text), {
    error: 'A name consists of letters, digits and underscores, and does not start with a digit.',
  });

const gateCallSchema = z
  .strictObject({
    gate: z.string().describe('A standard gate, one of `gates`, or `unitary` with a `matrix`.'),
    qubits: z.array(index).describe('Controls come first.'),
    params: z
      .array(
        z.union([z.number(), z.string()], {
          error: 'Expected a finite number, or an expression as a string.',
        }),
      )
      .optional()
      .describe('Angles in radians: numbers, or expressions whose free names are parameters.'),
    matrix: matrixSchema.optional(),
  })
  .meta({
    id: 'GateCall',
    description: 'A gate applied to qubits.',
    examples: [{ gate: 'crz', qubits: [0, 1], params: ['2*theta + pi/4'] }],
  });

const conditionSchema = z
  .strictObject({
    register: z
      .string()
      .optional()
      .describe('Read as an unsigned integer, bit 0 least significant.'),
    bit: index.optional().describe('Counted through all registers, in their order.'),
    equals: index,
  })
  .meta({
    id: 'Condition',
    description: 'Runs the operation only if a `register`, or else one `bit`, has a value.',
    examples: [
      { register: 'c', equals: 2 },
      { bit: 0, equals: 1 },
    ],
  });

const operationSchema = gateCallSchema
  .extend({
    gate: z.string().describe('As in a gate call, or `measure`, `reset` or `barrier`.'),
    bits: z
      .array(index)
      .optional()
      .describe('Where `measure` puts each result. By default qubit i goes into bit i.'),
    condition: conditionSchema.optional(),
  })
  .meta({
    id: 'CircuitOperation',
    description: 'A gate, a measurement, a reset or a barrier.',
    examples: [{ gate: 'measure', qubits: [2], bits: [0] }],
  });

const gateDefinitionSchema = z
  .strictObject({
    name: nameSchema,
    numQubits: z.int().min(1).max(LIMITS.qubits),
    params: z.array(nameSchema).optional().describe('The names that its angles may use.'),
    operations: z.array(gateCallSchema).describe('Standard gates, and gates defined earlier.'),
  })
  .meta({
    id: 'GateDefinition',
    description: 'A gate made of other gates.',
    examples: [
      {
        name: 'tilt',
        numQubits: 1,
        params: ['a'],
        operations: [{ gate: 'ry', qubits: [0], params: ['a/2'] }],
      },
    ],
  });

const jsonCircuitSchema = z
  .strictObject({
    numQubits: z.int().min(1).max(LIMITS.qubits),
    numBits: index.max(LIMITS.bits).optional().describe('The size of the default register, `c`.'),
    registers: z
      .array(z.strictObject({ name: nameSchema, size: z.int().min(1).max(LIMITS.bits) }))
      .optional()
      .describe('Classical registers. Bits are counted through them in this order.'),
    gates: z.array(gateDefinitionSchema).optional(),
    operations: z.array(operationSchema),
  })
  .meta({
    id: 'JsonCircuit',
    description: 'A circuit as a list of operations. Qubits start in |0> and bits at 0.',
    examples: [
      {
        numQubits: 2,
        operations: [
          { gate: 'h', qubits: [0] },
          { gate: 'cx', qubits: [0, 1] },
          { gate: 'measure', qubits: [0, 1] },
        ],
      },
    ],
  });

const QASM_EXAMPLE =
  'OPENQASM 3; include "stdgates.inc"; qubit[2] q; bit[2] c; h q[0]; cx q[0], q[1]; c = measure q;';

const qasmSchema = z.string().meta({
  id: 'OpenQasm',
  description: 'A program in OpenQASM 2 or 3.',
  examples: [QASM_EXAMPLE],
});

/** One qubit, a Hadamard gate and a measurement. */
const QPY_EXAMPLE =
  'eJwL9Az29gwRZGJjZoAAxoJCKEuGgSWNgQMkBMUgwATFMDZDcn5mHpTPUF1bCFHLyAgzhCEZJpLMgA2wwqzFKsvA4OGeWJIKMYwdSSk25b6picWlRRDFMMv+IwGYOgDBBRme';

export const qpySourceSchema = z
  .strictObject({
    qpy: z
      .string()
      // Node's decoder passes over what is not base64.
      .refine((text) => !/[^\w+/=\s-]/.test(text), { error: 'Expected base64.' })
      .describe('A QPY file, plain or compressed with zlib, in base64.'),
    index: index.optional().describe('Which circuit, if the file has several. The first is 0.'),
  })
  .meta({
    id: 'QpyCircuit',
    description: "A circuit in Qiskit's binary format.",
    examples: [{ qpy: QPY_EXAMPLE }],
  });

export const circuitReferenceSchema = z.strictObject({ id: z.string().min(1).max(200) }).meta({
  id: 'CircuitReference',
  description: 'A stored circuit, by the id that `POST /v1/circuits` gave.',
  examples: [{ id: '9f2c41d7e08b5a63c1f4d29e7b60a8355e1c7f90b2d46a18c3e5079fd8b1a246' }],
});

/** Only the form. The library, and with it the `circuitSourceSchema` of jobs, is in `libs/programs`. */
const libraryCallSchema = z.looseObject({ library: z.string() }).meta({
  id: 'LibraryCall',
  description: 'A circuit of the library by its name, with the keys that `LibraryCircuit` lists.',
  examples: [{ library: 'quantum-volume', width: 4, seed: 7 }],
});

export const writtenCircuitSchema = z.union([qasmSchema, jsonCircuitSchema]).meta({
  id: 'WrittenCircuit',
  description: 'OpenQASM text, or a circuit in JSON.',
  examples: [QASM_EXAMPLE],
});

export const inlineCircuitSchema = z
  .union([qasmSchema, jsonCircuitSchema, libraryCallSchema, qpySourceSchema], {
    error: 'Expected a circuit: OpenQASM text, {numQubits, operations}, {library, ...} or {qpy}.',
  })
  .meta({
    id: 'InlineCircuit',
    description: 'OpenQASM text, a circuit in JSON, a circuit of the library, or QPY.',
    examples: [QASM_EXAMPLE],
  });

export type JsonCircuit = z.infer<typeof jsonCircuitSchema>;
export type LibraryCall = z.infer<typeof libraryCallSchema>;
export type QpySource = z.infer<typeof qpySourceSchema>;
export type WrittenCircuit = z.infer<typeof writtenCircuitSchema>;
export type InlineCircuit = z.infer<typeof inlineCircuitSchema>;
export type CircuitSource = InlineCircuit | z.infer<typeof circuitReferenceSchema>;

export function isQpySource(source: CircuitSource): source is QpySource {
  return typeof source === 'object' && 'qpy' in source && !('library' in source);
}

export function isLibraryCall(source: CircuitSource): source is LibraryCall {
  return typeof source === 'object' && 'library' in source;
}

/** Whether an object that is not yet checked is meant as a circuit: in JSON, of the library or QPY. */
export function looksLikeCircuit(fields: object): boolean {
  return ['operations', 'library', 'qpy'].some((key) => key in fields);
}
