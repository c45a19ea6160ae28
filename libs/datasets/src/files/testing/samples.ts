import type { DatasetDescription, Measurement } from '@shotyard/contracts';
import { writeNpz, type NamedArray } from '@shotyard/formats';
import { RandomStream } from '@shotyard/linalg';
import { pauliBases, readVector, rotationTo, uniformPauli, type Basis } from '../../bases.ts';
import { bitAt, setBit } from '../../bit-planes.ts';
import { DatasetBuilder, headerFor } from '../../dataset-builder.ts';
import { pointsOf, type PackedDataset } from '../../dataset.ts';
import { exportDataset } from '../export-dataset.ts';
import { forEachSetting } from '../stored-settings.ts';

const third = Math.sqrt(1 / 3);
const TETRAHEDRON: Basis[] = [
  [1, 1, 1],
  [1, -1, -1],
  [-1, 1, -1],
  [-1, -1, 1],
].map(([x, y, z]) => ({
  vector: [x * third, y * third, z * third],
  weight: 0.5,
}));
const TILTED: Basis[] = [
  { vector: [0.48, -0.6, 0.64], weight: 0.7 },
  { vector: [0, 0, -1], weight: 0.3 },
];

/** All on three qubits. */
export const MEASUREMENTS = {
  pauli: uniformPauli(3),
  z: { kind: 'bases', bases: [0, 1, 2].map(() => pauliBases([1]).slice(0, 1)) },
  biased: { kind: 'bases', bases: [pauliBases([0.2, 0.8, 0]), TILTED, pauliBases()] },
  dilation: { kind: 'dilation', effects: [TETRAHEDRON, TETRAHEDRON.toReversed(), TETRAHEDRON] },
  unitaries: { kind: 'unitaries' },
  brickwork: { kind: 'brickwork', depth: 2 },
  unknown: { kind: 'unknown' },
} satisfies Record<string, Measurement>;

function drawChoice(measurement: Measurement, qubit: number, random: RandomStream): number {
  if (measurement.kind !== 'bases') return random.integer(2);
  let rest = random.uniform();
  return measurement.bases[qubit].findIndex(({ weight }) => (rest -= weight) < 0);
}

function drawUnitary(random: RandomStream): Float64Array {
  const [z, turn] = [2 * random.uniform() - 1, 2 * Math.PI * random.uniform()];
  const across = Math.sqrt(1 - z * z);
  return rotationTo([across * Math.cos(turn), across * Math.sin(turn), z]).data;
}

/** Random settings, and outcomes with another bias on each qubit. */
export function sampleDataset(
  measurement: Measurement,
  changes: Partial<DatasetDescription> = {},
): PackedDataset {
  const shotsPerSetting = measurement.kind === 'dilation' ? 1 : 5;
  const usual = {
    numQubits: 3,
    shape: [],
    settings: 40,
    shotsPerSetting,
    random: true,
    twirled: false,
  };
  const builder = new DatasetBuilder(headerFor({ ...usual, measurement, ...changes }, []));
  const { header } = builder;
  const random = new RandomStream('files');
  for (let point = 0; point < pointsOf(header); point++) {
    for (const { block } of builder.spans(point)) {
      block.numbers.set(block.numbers.map(() => 6 * random.uniform() - 3));
      for (let qubit = 0; qubit < header.numQubits; qubit++) {
        for (let setting = 0; setting < block.settings; setting++) {
          block.setChoice(setting, qubit, drawChoice(measurement, qubit, random));
          if (measurement.kind !== 'unitaries') continue;
          block.numbers.set(drawUnitary(random), 8 * (setting * header.numQubits + qubit));
        }
        for (let shot = 0; shot < block.settings * header.shotsPerSetting; shot++) {
          if (random.uniform() < 1 / (qubit + 3)) setBit(block.outcomePlane(qubit), shot);
        }
      }
    }
  }
  return builder.finish();
}

/** Shot after shot and qubit after qubit, the Bloch vector of the state that was found. */
export function foundVectors(dataset: PackedDataset, point = 0): number[][] {
  const { numQubits, settings, shotsPerSetting: shots } = dataset.header;
  const found: number[][] = [];
  const vector = new Float64Array(3);
  forEachSetting(dataset, { point, start: 0, end: settings }, (block, setting) => {
    for (let shot = setting * shots; shot < (setting + 1) * shots; shot++) {
      for (let qubit = 0; qubit < numQubits; qubit++) {
        readVector(block, setting, qubit, vector);
        const sign = 1 - 2 * bitAt(block.outcomePlane(qubit), shot);
        found.push([...vector].map((part) => Math.round(1e9 * sign * part) / 1e9 + 0));
      }
    }
  });
  return found;
}

export function exported(...args: Parameters<typeof exportDataset>): Buffer {
  return Buffer.concat(exportDataset(...args));
}

export function npzOf(...arrays: NamedArray[]): Buffer {
  return Buffer.concat(writeNpz(arrays));
}

export function realArray(name: string, shape: number[], values: number[]): NamedArray {
  return { name, shape, data: Float64Array.from(values) };
}
