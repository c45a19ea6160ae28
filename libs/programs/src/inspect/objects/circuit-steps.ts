import {
  evaluateAngle,
  gateMatrix,
  unrollCall,
  UnsupportedGate,
  type Gate,
  type GateCall,
  type Noise,
} from '@shotyard/circuit';
import { InputError, quoted, type CircuitSource, type Path } from '@shotyard/contracts';
import { fromRows } from '@shotyard/linalg';
import { Channel, krausNoise, Operator, type NoiseChannel } from '@shotyard/quantum';
import type { JobContext } from '../../program.ts';
import { checkProducts, MOST } from '../limits.ts';
import type { StateSource } from './schema.ts';

const RESET = krausNoise([
  fromRows([
    [1, 0],
    [0, 0],
  ]),
  fromRows([
    [0, 1],
    [0, 0],
  ]),
]);
/** What setting up one step costs, in multiplications. */
const STEP_WORK = 500;

interface Step {
  readonly by: Operator | Channel;
  readonly qubits: readonly number[];
}

export interface CircuitSteps {
  readonly numQubits: number;
  readonly isUnitary: boolean;
  /** Of running it on so many entries. Refuses too much. */
  work(entries: number): number;
  steps(): Iterable<Step>;
}

type Source = Pick<StateSource, 'parameters' | 'ideal'> & { readonly circuit: CircuitSource };

function isAppliedWhole({ numQubits, matrix, control }: Gate): boolean {
  if (numQubits <= 2) return true;
  return numQubits <= MOST.matrixQubits && (matrix ?? control?.base.matrix) !== undefined;
}

function productsPerEntry(operation: GateCall | Noise): number {
  if (operation.kind === 'noise') return 4 ** operation.qubits.length;
  const { gate } = operation;
  return Math.max(2 * gate.size, gate.matrix ? 2 ** gate.numQubits : 0);
}

function* gateSteps(call: GateCall, values: Float64Array, path: Path): Generator<Step> {
  try {
    for (const { gate, params, qubits } of unrollCall(call, isAppliedWhole)) {
      const angles = params.map((angle) => evaluateAngle(angle, values));
      if (!angles.every(Number.isFinite)) {
        throw InputError.at(path, `An angle of ${quoted(gate.name)} is not a finite number.`);
      }
      yield { by: Operator.fromMatrix(gateMatrix(gate, angles)), qubits };
    }
  } catch (error) {
    throw error instanceof UnsupportedGate ? InputError.at(path, error.message) : error;
  }
}

/** `path` is the object's. If the qubits start in |0>, a reset of one that is untouched is nothing. */
export function readSteps(
  source: Source,
  startsAtZero: boolean,
  path: Path,
  job: JobContext,
): CircuitSteps {
  const place = [...path, 'circuit'];
  const circuit = source.ideal
    ? job.idealCircuit(source.circuit, place)
    : job.circuit(source.circuit, place);
  const sweep = job.sweep(source.parameters, circuit, [...path, 'parameters']);
  if (sweep.rows !== 1) {
    throw InputError.at([...path, 'parameters'], 'Expected one value for each parameter.');
  }

  const touched = new Set<number>();
  const operations = circuit.operations.flatMap((operation): (GateCall | Noise)[] => {
    if (operation.kind === 'barrier' || operation.kind === 'delay') return [];
    if (operation.kind === 'reset') {
      if (startsAtZero && !touched.has(operation.qubit)) return [];
      return [{ kind: 'noise', channel: RESET, qubits: [operation.qubit] }];
    }
    if (operation.kind !== 'gate' && operation.kind !== 'noise') {
      const message = `Only gates, resets, barriers and delays can be inspected, but this circuit has ${quoted(operation.kind)}.`;
      throw InputError.at(place, message);
    }
    for (const qubit of operation.qubits) touched.add(qubit);
    return [operation];
  });

  return {
    numQubits: circuit.numQubits,
    isUnitary: operations.every(({ kind }) => kind === 'gate'),
    work(entries) {
      const perEntry = operations.reduce((sum, each) => sum + productsPerEntry(each), 0);
      const work = perEntry * (entries + STEP_WORK);
      checkProducts(work, place);
      return work;
    },
    *steps() {
      const values = sweep.values(0);
      // Only the latest of each width is kept: one on five qubits takes 16 MiB.
      const latest: { noise: NoiseChannel; by: Channel }[] = [];
      for (const operation of operations) {
        if (operation.kind === 'gate') {
          yield* gateSteps(operation, values, place);
          continue;
        }
        const { channel: noise, qubits } = operation;
        if (latest[qubits.length]?.noise !== noise) {
          latest[qubits.length] = { noise, by: Channel.fromKraus(noise.kraus()) };
        }
        yield { by: latest[qubits.length].by, qubits };
      }
    },
  };
}
