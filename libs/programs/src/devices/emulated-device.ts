import { randomUUID } from 'node:crypto';
import { call, STANDARD_GATES, type Circuit, type Operation } from '@shotyard/circuit';
import {
  deviceDescriptionSchema,
  type Calibration,
  type DeviceCircuit,
  type DeviceDescription,
  type DeviceOperation,
} from '@shotyard/contracts';
import { densityMatrix, statevector } from '@shotyard/engines';
import { RandomStream, upTo } from '@shotyard/linalg';
import { readChannel, type NoiseChannel } from '@shotyard/quantum';
import { z } from 'zod';
import { splitFinalFlips } from '../noise/final-flips.ts';
import { misread } from '../noise/readout.ts';

/** Changes of frame, which take no pulse on a real device, and so have no error. */
const VIRTUAL_GATES = new Set(['rz', 'p', 'u1']);

const widthOf = (gate: string): number | undefined => STANDARD_GATES.get(gate)?.numQubits;
const rate = z.number().min(0).max(0.3);

export const emulatedOptionsSchema = z.strictObject({
  numQubits: z.int().min(1).max(20).default(5),
  basisGates: z
    .array(
      z
        .string()
        .refine(
          (gate) => gate === 'delay' || widthOf(gate) === 1 || widthOf(gate) === 2,
          'Must be a standard gate on one or two qubits.',
        ),
    )
    .min(1)
    .default(['rz', 'sx', 'x', 'cz']),
  /** By default a line, in both directions. */
  couplingMap: deviceDescriptionSchema.shape.couplingMap,
  dynamicCircuits: z.boolean().default(false),
  limits: deviceDescriptionSchema.shape.limits,
  /** Typical values: each qubit and pair has from 0.7 to 1.3 times these. `false` for none. */
  noise: z
    .union([
      z.literal(false),
      z.strictObject({
        oneQubitError: rate.default(0.0005),
        twoQubitError: rate.default(0.01),
        flip0: rate.default(0.01),
        flip1: rate.default(0.03),
      }),
    ])
    .prefault({}),
  seed: z.int().optional(),
});
export type EmulatedOptions = z.input<typeof emulatedOptionsSchema>;
type Options = z.output<typeof emulatedOptionsSchema>;

export interface EmulatedDevice {
  readonly description: DeviceDescription;
  /** Packed shots for each circuit. Throws for a gate or a pair that the device lacks. */
  run(circuits: readonly DeviceCircuit[], random?: RandomStream): Promise<Uint8Array[]>;
}

function line(numQubits: number): number[][] {
  return Array.from({ length: numQubits - 1 }, (_, qubit) => [
    [qubit, qubit + 1],
    [qubit + 1, qubit],
  ]).flat();
}

/** No two neighbours are alike, so that a value that is used for the wrong qubit shows. */
function varied(typical: number, place: number): number {
  return Number((typical * [1, 0.7, 1.3, 0.85, 1.15][place % 5]).toPrecision(6));
}

function calibrationOf({ numQubits, basisGates, noise }: Options, pairs: number[][]): Calibration {
  const rates = noise || { oneQubitError: 0, twoQubitError: 0, flip0: 0, flip1: 0 };
  const qubits = upTo(numQubits);
  const gates = basisGates.flatMap((gate) => {
    if (gate === 'delay') return [];
    const isWide = widthOf(gate) === 2;
    const typical = isWide ? rates.twoQubitError : rates.oneQubitError;
    return (isWide ? pairs : qubits.map((qubit) => [qubit])).map((on) => ({
      gate,
      qubits: on,
      error: VIRTUAL_GATES.has(gate) ? 0 : varied(typical, Math.min(...on)),
    }));
  });
  return {
    qubits: qubits.map((qubit) => ({
      flip0: varied(rates.flip0, qubit),
      flip1: varied(rates.flip1, qubit + 2),
    })),
    gates,
  };
}

/** Depolarizing noise of strength p on d levels has the average infidelity p (d - 1) / d. */
function channelsOf({ gates = [] }: Calibration): Map<string, NoiseChannel | undefined> {
  return new Map(
    gates.map(({ gate, qubits, error }) => {
      const levels = 2 ** qubits.length;
      const p = ((error ?? 0) * levels) / (levels - 1);
      const channel =
        p > 0 ? readChannel({ type: 'depolarizing', p }, [])(qubits.length) : undefined;
      return [`${gate} on ${qubits.join(', ')}`, channel];
    }),
  );
}

function noisyCircuits(device: DeviceDescription): (circuit: DeviceCircuit) => Circuit {
  const calibration = device.calibration!;
  const channels = channelsOf(calibration);

  function unconditioned({ gate, qubits, params, bit }: DeviceOperation): Operation[] {
    const [qubit] = qubits;
    if (gate === 'barrier' || (gate === 'delay' && device.basisGates.includes(gate))) return [];
    if (gate === 'reset' && device.dynamicCircuits) return [{ kind: 'reset', qubit }];
    if (gate === 'measure' && qubit < device.numQubits) {
      const { flip0 = 0, flip1 = 0 } = calibration.qubits![qubit];
      const flips = flip0 + flip1 > 0 ? ([flip0, flip1] as const) : undefined;
      return [{ kind: 'measure', qubit, bit: bit!, flips }];
    }
    const name = `${gate} on ${qubits.join(', ')}`;
    if (!channels.has(name)) throw new Error(`The emulated device has no ${name}.`);
    const channel = channels.get(name);
    const ideal = call(gate, qubits, params);
    return channel ? [ideal, { kind: 'noise', channel, qubits }] : [ideal];
  }

  function operationsOf(operation: DeviceOperation): Operation[] {
    const then = unconditioned(operation);
    if (!operation.condition) return then;
    if (!device.dynamicCircuits) throw new Error('The emulated device takes no conditions.');
    const left = { kind: 'bits', bits: [operation.condition.bit] } as const;
    const right = { kind: 'constant', value: BigInt(operation.condition.equals) } as const;
    const condition = { kind: 'binary', operator: '==', left, right } as const;
    return [{ kind: 'if', condition, then, otherwise: [] }];
  }

  return ({ numBits, operations }) => ({
    numQubits: device.numQubits,
    numBits,
    registers: [{ name: 'c', start: 0, size: numBits }],
    parameters: [],
    operations: operations.flatMap(operationsOf),
  });
}

function sample(noisy: Circuit, shots: number, random: RandomStream): Promise<Uint8Array> {
  const { circuit, flips } = splitFinalFlips(noisy);
  const work = { kind: 'sample', circuit, shots } as const;
  const options = { precision: 'double' } as const;
  const [mixed, pure] = [densityMatrix.quote(work), statevector.quote(work, options)];
  const isMixedCheaper =
    mixed.memoryBytes < 2 ** 30 && 'seconds' in pure && mixed.seconds < pure.seconds;
  const rows = [{ values: new Float64Array(), shots, random: random.fork('state') }];
  const request = { circuit, rows, threads: 1 };
  const answer = isMixedCheaper
    ? densityMatrix.sample({ ...request, options: {} })
    : statevector.sample({ ...request, options });
  return Promise.resolve(answer).then(([taken]) => {
    misread(taken, flips, random.fork('readout'));
    return taken.data;
  });
}

/**
 * A simulated device whose only errors are those of its calibration: depolarizing noise after each
 * gate, and flips at readout.
 */
export function emulatedDevice(given: EmulatedOptions = {}): EmulatedDevice {
  const options = emulatedOptionsSchema.parse(given);
  const { numQubits, basisGates, dynamicCircuits, limits } = options;
  const couplingMap = options.couplingMap ?? line(numQubits);
  const description: DeviceDescription = {
    description: `An emulated device ${options.noise ? 'with' : 'without'} noise.`,
    numQubits,
    basisGates,
    couplingMap,
    dynamicCircuits,
    limits,
    calibration: calibrationOf(options, couplingMap),
  };
  const withNoise = noisyCircuits(description);
  const own = new RandomStream(options.seed ?? randomUUID());
  let runs = 0;
  return {
    description,
    async run(circuits, random = own.fork(runs++)): Promise<Uint8Array[]> {
      const shots: Uint8Array[] = [];
      for (const [index, circuit] of circuits.entries()) {
        shots.push(await sample(withNoise(circuit), circuit.shots, random.fork(index)));
      }
      return shots;
    },
  };
}
