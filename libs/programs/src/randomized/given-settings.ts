import { InputError, quoted, type Path } from '@shotyard/contracts';
import {
  isFixed,
  PAULI_LETTERS,
  PAULI_VECTORS,
  pointsOf,
  rotationTo,
  seemRandom,
  SETTING_TOLERANCE,
  settingsOfUnitaries,
  type Block,
  type Dataset,
} from '@shotyard/datasets';
import { fromRows, unitarityError, type Matrix } from '@shotyard/linalg';
import type { Protocol } from '../acquisition/protocol.ts';
import { checkOneForEachQubit, checkSweepsMatch } from '../analyze/requirements.ts';
import type { JobContext } from '../program.ts';
import type { GivenSetting } from './schema.ts';

type Settings = Omit<Protocol, 'shotsPerSetting'>;

const PAULI_ROTATIONS = PAULI_VECTORS.map(rotationTo);

/** No test can tell fewer settings than these from random draws. */
const FEWEST_TESTED = 50;

function readSetting(setting: GivenSetting, width: number, path: Path): Matrix[] {
  if (typeof setting === 'string') {
    if (setting.length !== width || /[^XYZ]/.test(setting)) {
      throw InputError.at(
        path,
        `${quoted(setting)} must have a letter X, Y or Z for each of ${width} qubits.`,
      );
    }
    return [...setting].reverse().map((letter) => PAULI_ROTATIONS[PAULI_LETTERS.indexOf(letter)]);
  }
  checkOneForEachQubit(setting, width, path);
  return setting.map((rows, qubit) => {
    if (rows.length !== 2 || rows.some(({ length }) => length !== 2)) {
      throw InputError.at([...path, qubit], "A qubit's setting is a 2 x 2 matrix.");
    }
    const matrix = fromRows(rows);
    const error = unitarityError(matrix);
    if (error <= SETTING_TOLERANCE) return matrix;
    throw InputError.at(
      [...path, qubit],
      `The matrix is not unitary: it is off by ${error}, and ${SETTING_TOLERANCE} is allowed.`,
    );
  });
}

/** Every label occurs, and equally often, so a mean over them is the mean over the ensemble. */
function isComplete(block: Block): boolean {
  const { numQubits } = block.form;
  const counts = new Map<string, number>();
  for (let setting = 0; setting < block.settings; setting++) {
    const label = Array.from({ length: numQubits }, (_, q) => block.choice(setting, q)).join('');
    counts.set(label, (counts.get(label) ?? 0) + 1);
  }
  return [...counts.values()].every((count) => count * 3 ** numQubits === block.settings);
}

/** A short list of Pauli bases was chosen by hand, and reading it as random would scale values by up to 3^k. */
function passForRandom(block: Block, job: JobContext): boolean {
  const { measurement } = block.form;
  if (block.settings < FEWEST_TESTED && !isFixed(measurement)) {
    if (measurement.kind === 'bases') return isComplete(block);
    job.warn(
      `Fewer than ${FEWEST_TESTED} settings are too few to test, so estimates other than ` +
        'cross-entropies take on trust that they were drawn uniformly at random.',
    );
  }
  return seemRandom([{ block, first: 0, from: 0, to: block.settings }]);
}

/** The same at every point of a sweep. */
export function listedSettings(
  listed: readonly GivenSetting[],
  width: number,
  job: JobContext,
  path: Path,
): Settings {
  // Every width is checked before the room for all is made.
  const matrices = listed.flatMap((setting, i) => readSetting(setting, width, [...path, i]));
  const unitaries = new Float64Array(8 * matrices.length);
  matrices.forEach(({ data }, i) => unitaries.set(data, 8 * i));
  const source = settingsOfUnitaries(unitaries, width);
  return {
    measurement: source.form.measurement,
    settings: source.settings,
    given: {
      random: passForRandom(source, job),
      fill: (block, { start }) => block.copySettings(0, source, start, block.settings),
    },
  };
}

export function reusedSettings(
  dataset: Dataset,
  width: number,
  shape: readonly number[],
  path: Path,
): Settings {
  const { numQubits, measurement, settings, random } = dataset.header;
  if (numQubits !== width)
    throw InputError.at(
      path,
      `That dataset has ${numQubits} qubits, and ${width} are measured here.`,
    );
  if (measurement.kind === 'dilation')
    throw InputError.at(path, 'That dataset is of a dilation, which has no settings.');
  checkSweepsMatch(dataset.header.shape, shape, path);
  const isSingle = pointsOf(dataset.header) === 1;
  return {
    measurement,
    settings,
    given: {
      random,
      async fill(block, range) {
        for await (const span of dataset.spans(isSingle ? { ...range, point: 0 } : range)) {
          block.copySettings(
            span.first + span.from - range.start,
            span.block,
            span.from,
            span.to - span.from,
          );
        }
      },
    },
  };
}
