import type { DatasetHeader } from '@shotyard/contracts';
import { isPauli, readVector, type Block } from '@shotyard/datasets';
import { sum } from '@shotyard/linalg';
import { byQubit, dualsOf, isPovm } from '../duals.ts';
import { ShallowShadows } from '../shallow/shallow-shadows.ts';
import { stringAt } from './pauli-vector.ts';

/** The canonical snapshots of a subsystem. */
export interface Snapshots {
  /** For one setting. */
  readonly seconds: number;
  /** Makes room to work in, and gives the way to add a setting's mean snapshot to a Pauli vector. */
  adder(): (block: Block, setting: number, into: Float64Array) => void;
}

/** Writes the duals of a qubit's outcomes 0 and 1, four numbers each. */
type ReadDuals = (block: Block, setting: number, qubit: number, into: Float64Array) => void;

/** Pauli strings on the qubits so far, each with a weight for every outcome of the others. */
interface Expansion {
  readonly indices: Int32Array;
  readonly weights: Float64Array;
}

function dualsReader({ measurement }: DatasetHeader): ReadDuals {
  if (isPovm(measurement)) {
    const dualsFor = byQubit(measurement, (effects) => dualsOf(effects));
    return (block, setting, qubit, into) => {
      const [duals, first] = [dualsFor(qubit), 8 * block.choice(setting, qubit)];
      for (let i = 0; i < 8; i++) into[i] = duals[first + i];
    };
  }
  const vector = new Float64Array(3);
  return (block, setting, qubit, into) => {
    readVector(block, setting, qubit, vector);
    into[0] = into[4] = 1;
    for (let i = 0; i < 3; i++) {
      into[1 + i] = 3 * vector[i];
      into[5 + i] = -3 * vector[i];
    }
  };
}

/**
 * Starts from the setting's frequencies, and trades one qubit's outcome for its letter at a time.
 * Letters whose duals are 0 are left out. A single shot needs no frequencies, only its own duals.
 */
function productAdder(
  header: DatasetHeader,
  qubits: readonly number[],
): ReturnType<Snapshots['adder']> {
  const readDuals = dualsReader(header);
  const shots = header.shotsPerSetting;
  const room = (): Expansion => ({
    indices: new Int32Array(4 ** qubits.length),
    weights: new Float64Array(4 ** qubits.length),
  });
  let [now, next] = [room(), room()];
  const outcomes = new Int32Array(shots);
  const duals = new Float64Array(8);

  return (block, setting, into) => {
    block.readOutcomes(setting, qubits, outcomes);
    let width = shots === 1 ? 1 : 2 ** qubits.length;
    let count = 1;
    now.indices[0] = 0;
    now.weights.fill(0, 0, width);
    for (let shot = 0; shot < shots; shot++) now.weights[outcomes[shot] & (width - 1)] += 1 / shots;

    for (let position = qubits.length - 1; position >= 0; position--) {
      readDuals(block, setting, qubits[position], duals);
      if (shots === 1) {
        if ((outcomes[0] >> position) & 1) duals.copyWithin(0, 4);
        duals.fill(0, 4);
      }
      const half = width >> 1;
      const narrower = Math.max(1, half);
      const { indices, weights } = now;
      const { indices: nextIndices, weights: nextWeights } = next;
      let made = 0;
      for (let letter = 0; letter < 4; letter++) {
        const zero = duals[letter];
        const one = duals[4 + letter];
        if (zero === 0 && one === 0) continue;
        for (let string = 0; string < count; string++, made++) {
          nextIndices[made] = indices[string] | (letter << (2 * position));
          for (let rest = 0, from = string * width, to = made * narrower; rest < narrower; rest++) {
            nextWeights[to + rest] =
              zero * weights[from + rest] + one * weights[from + half + rest];
          }
        }
      }
      [now, next] = [next, now];
      count = made;
      width = narrower;
    }
    const { indices, weights } = now;
    for (let string = 0; string < count; string++) into[indices[string]] += weights[string];
  };
}

function shallowSnapshots(
  header: DatasetHeader,
  depth: number,
  qubits: readonly number[],
): Snapshots {
  const shadows = new ShallowShadows(header.numQubits, depth);
  const count = 4 ** qubits.length;
  return {
    seconds: count * shadows.seconds(stringAt(count - 1, qubits).qubits, header.shotsPerSetting),
    adder() {
      const strings = Array.from({ length: count }, (_, index) => stringAt(index, qubits));
      return (block, setting, into) =>
        strings.forEach(
          (string, index) => (into[index] += shadows.estimate(string, block, setting)),
        );
    },
  };
}

export function snapshotsOf(header: DatasetHeader, qubits: readonly number[]): Snapshots {
  const { measurement, shotsPerSetting: shots } = header;
  if (measurement.kind === 'brickwork') return shallowSnapshots(header, measurement.depth, qubits);
  const letters = isPauli(measurement) ? 2 : 4;
  const steps = sum(
    qubits.map((_, i) => letters ** (i + 1) * (shots === 1 ? 1 : 2 ** (qubits.length - i - 1))),
  );
  return {
    seconds: 3e-9 * steps + qubits.length * (6e-8 + 2e-9 * shots),
    adder: () => productAdder(header, qubits),
  };
}
