import type { Measurement } from '@shotyard/contracts';
import { rotationTo, unitaryAt, type Block, type BlockForm } from '@shotyard/datasets';
import type { Bases } from '@shotyard/engines';
import type { Matrix, RandomStream } from '@shotyard/linalg';
import { recordOutcomes, type Instrument, type Specimen } from './instrument.ts';

/** A matrix as an object, with its own numbers. */
const ROTATION_BYTES = 400;

/** X after the rotation. */
function flipped({ data }: Matrix): Matrix {
  return { rows: 2, cols: 2, data: data.map((_, at) => data[at ^ 4]) };
}

/** Qubits that share a basis share its rotation, and so the work on it. */
function rotationsOf(block: Block): Pick<Bases, 'rotations' | 'choices'> {
  const { measurement, numQubits } = block.form;
  const choices = new Uint32Array(block.settings * numQubits);
  if (measurement.kind !== 'bases') {
    const rotations = Array.from(choices, (_, at) =>
      unitaryAt(block, Math.floor(at / numQubits), at % numQubits),
    );
    return { rotations, choices: choices.map((_, at) => at) };
  }
  const rotations: Matrix[] = [];
  const places = new Map<string, number>();
  measurement.bases.forEach((own, qubit) => {
    const placeOf = own.map(({ vector }) => {
      if (!places.has(vector.join()))
        places.set(vector.join(), rotations.push(rotationTo(vector)) - 1);
      return places.get(vector.join())!;
    });
    for (let setting = 0; setting < block.settings; setting++) {
      choices[setting * numQubits + qubit] = placeOf[block.choice(setting, qubit)];
    }
  });
  return { rotations, choices };
}

/** Half of the choices move to a flipped copy of the rotations. */
function twirled(
  { rotations, choices }: Pick<Bases, 'rotations' | 'choices'>,
  random: RandomStream,
): Pick<Bases, 'rotations' | 'choices'> {
  return {
    rotations: rotations.concat(rotations.map(flipped)),
    choices: choices.map((choice) => choice + (random.uint32() >>> 31) * rotations.length),
  };
}

function undoTwirl(
  block: Block,
  { rotations, choices }: Pick<Bases, 'rotations' | 'choices'>,
): void {
  const { numQubits, shotsPerSetting: shots } = block.form;
  for (let qubit = 0; qubit < numQubits; qubit++) {
    const plane = block.outcomePlane(qubit);
    for (let setting = 0; setting < block.settings; setting++) {
      const flip = Number(2 * choices[setting * numQubits + qubit] >= rotations.length);
      for (let shot = setting * shots; shot < (setting + 1) * shots; shot++)
        plane[shot >>> 5] ^= flip << (shot & 31);
    }
  }
}

function isClifford(measurement: Measurement): boolean {
  if (measurement.kind !== 'bases') return false;
  return measurement.bases.every((own) =>
    own.every(({ vector }) => vector.filter(Boolean).length === 1),
  );
}

function isAlwaysZ(measurement: Measurement, position: number): boolean {
  return (
    measurement.kind === 'bases' &&
    measurement.bases[position].every(({ vector }) => vector.join() === '0,0,1')
  );
}

/** A rotation of each qubit by itself: `bases` or `unitaries`. */
export function localBases(
  { circuit, values, qubits, flips, twirl }: Specimen,
  { measurement, shotsPerSetting }: BlockForm,
): Instrument {
  const turned = qubits.filter((_, position) => twirl || !isAlwaysZ(measurement, position));
  const clifford = isClifford(measurement);
  const rotationBytes = measurement.kind === 'bases' ? 0 : ROTATION_BYTES;
  return {
    settingBytes: 8 + qubits.length * (4 + rotationBytes) * (twirl ? 2 : 1),
    on(executor, settings) {
      const work = { qubits, turned, settings, shots: settings * shotsPerSetting, clifford, flips };
      const execution = executor.samplingInBases(circuit, work, values);
      if ('refused' in execution) return execution;
      return {
        quote: execution.quote,
        async measure(block, run) {
          const plain = rotationsOf(block);
          const chosen = twirl ? twirled(plain, run.random.fork('twirl')) : plain;
          const bases = {
            ...chosen,
            qubits,
            shots: new Array<number>(block.settings).fill(shotsPerSetting),
          };
          const [shots] = await execution.run([{ ...run, bases }], run.threads);
          recordOutcomes(block, shots);
          if (twirl) undoTwirl(block, chosen);
          return [shots.truncation];
        },
      };
    },
  };
}
