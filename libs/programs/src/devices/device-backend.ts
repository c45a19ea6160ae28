import { countOperations, type Circuit } from '@shotyard/circuit';
import {
  compile,
  compileOptionsSchema,
  readTarget,
  whyNotCompilable,
  type CompileOptions,
  type SynthesisPlugin,
  type Target,
} from '@shotyard/compiler';
import { JobFailure, type DeviceDescription } from '@shotyard/contracts';
import {
  bytesPerShot,
  SHARD_SECONDS,
  type Backend,
  type Placement,
  type Quote,
  type Refusal,
} from '@shotyard/engines';
import { lower, needsDynamicDevice, whyNotLowerable, type Lowered } from './lower.ts';
import { RUN_OPERATIONS, RUN_SHOT_BYTES } from './pack-runs.ts';
import { sampleRows, type TakeShots } from './sample-rows.ts';

/** Of one compiled circuit, on a device that names no limit. */
const MOST_OPERATIONS = 1_000_000;
const SHARD_CIRCUITS = 1000;
const BASE_BYTES = 64 * 2 ** 20;
/** An operation as the compiler holds it, as an object of a run, and as text. */
const OPERATION_BYTES = 2000;

/** A shard is as many runs as hold about a thousand circuits, or one run of many shots. */
function priceOf(circuit: Circuit, shots: number, { limits }: DeviceDescription): Quote {
  const operations = countOperations(circuit);
  const wanted = Math.max(1, Math.min(SHARD_CIRCUITS, Math.floor(RUN_OPERATIONS / operations / 4)));
  const circuits = wanted > limits.maxCircuits ? wanted - (wanted % limits.maxCircuits) : wanted;
  const [byCircuits, byShots] = [1 / circuits, shots / limits.maxExecutions];
  return {
    // A hair less, so that rounding makes no shard of what is left over.
    seconds: SHARD_SECONDS * Math.max(byCircuits, byShots) * 0.99,
    memoryBytes: BASE_BYTES + OPERATION_BYTES * operations,
    parallel: false,
    splitShots: byShots > byCircuits,
  };
}

/** Compiling a placed circuit again could move its qubits, or cancel the repeats that were put in. */
function optionsFor(circuit: Circuit, options: CompileOptions): CompileOptions {
  return circuit.isPlaced ? { verbatim: true } : options;
}

const hasAddedGates = ({ operations }: Circuit): boolean =>
  operations.some((operation) => operation.kind === 'gate' && operation.added);

/** Compiles each circuit once for a device, and has `take` run it for every row. */
export function deviceBackend(
  name: string,
  device: DeviceDescription,
  take: TakeShots,
  plugins: readonly SynthesisPlugin[] = [],
): Backend<CompileOptions> {
  const { numQubits, basisGates, couplingMap, calibration, dynamicCircuits, limits } = device;
  const source = { numQubits, basisGates, couplingMap, calibration };
  const fittingShots = Math.floor(RUN_SHOT_BYTES / bytesPerShot(numQubits));
  const maxShots = Math.min(limits.maxShots, limits.maxExecutions, fittingShots);
  let read: Target | undefined;
  const target = (): Target => (read ??= readTarget(source));
  // A backend serves one job, so a circuit always comes with the same options.
  const lowered = new WeakMap<Circuit, Lowered>();

  const refusal = (circuit: Circuit, options: CompileOptions): Refusal | undefined => {
    const refused =
      !dynamicCircuits && needsDynamicDevice(circuit)
        ? 'it has mid-circuit measurement, reset or classical control'
        : (whyNotLowerable(circuit) ??
          whyNotCompilable(circuit, target(), optionsFor(circuit, options), plugins));
    return refused === undefined ? undefined : { refused };
  };

  const place = (circuit: Circuit, options: CompileOptions): Placement => {
    const compiled = compile(circuit, target(), optionsFor(circuit, options), plugins);
    return { circuit: { ...compiled.circuit, isPlaced: true }, finalLayout: compiled.finalLayout };
  };

  const prepare = (circuit: Circuit, options: CompileOptions): Lowered => {
    const compiled = place(circuit, options).circuit;
    if (!dynamicCircuits && needsDynamicDevice(compiled)) {
      throw new Error('The compiler has put a gate after a measurement.');
    }
    const form = lower(compiled);
    const most = limits.maxOperations ?? MOST_OPERATIONS;
    if (form.operations.length <= most) return form;
    const message = `Compiled for "${name}", a circuit has ${form.operations.length} operations. The device takes ${most}.`;
    throw new JobFailure('circuit-too-long', message);
  };

  return {
    name,
    description: device.description,
    kind: 'device',
    target: source,
    abilities: {
      gates: 'any',
      couplingMap: couplingMap?.map(([from, to]) => [from, to] as const),
      dynamicCircuits,
      noise: false,
      maxShots,
    },
    options: compileOptionsSchema,
    maxQubits: () => numQubits,

    quote(work, options) {
      if (work.kind !== 'sample') return { refused: 'it can only take shots' };
      const { circuit, shots } = work;
      if (dynamicCircuits && shots * bytesPerShot(circuit.numBits) > 2 * RUN_SHOT_BYTES) {
        return { refused: `${shots} shots of ${circuit.numBits} bits are too many for one run` };
      }
      return refusal(circuit, options) ?? priceOf(circuit, shots, device);
    },

    place: (circuit, options) => refusal(circuit, options) ?? place(circuit, options),

    sample({ circuit, rows, options }) {
      if (!lowered.has(circuit)) lowered.set(circuit, prepare(circuit, options));
      // Random bases recur, and a circuit of one shot wastes a device. A user's own rows stay apart.
      const mergeUpTo = !limits.equalShots && hasAddedGates(circuit) ? maxShots : 0;
      return sampleRows(lowered.get(circuit)!, rows, take, mergeUpTo);
    },
  };
}
