import { InputError, type Measurement } from '@shotyard/contracts';
import { acquiring, type AcquiringProgram } from '../acquisition/acquiring.ts';
import { forEachQubit } from '../acquisition/weights.ts';
import { isDilation, readPovm } from './read-povm.ts';
import { example, inputSchema, resultSchema, type PovmInput, type QubitPovm } from './schema.ts';

const PATH = ['input', 'povm'];

const NAMED: Record<'sic' | 'mub', QubitPovm> = {
  sic: { type: 'sic' },
  mub: { type: 'mub', angles: [0, 0, 0] },
};

function readMeasurement(input: PovmInput, width: number): Measurement {
  const given = typeof input.povm === 'string' ? NAMED[input.povm] : input.povm;
  const all = [given].flat();
  const dilated = isDilation(all[0]);
  const odd = all.findIndex((one) => isDilation(one) !== dilated);
  if (odd >= 0)
    throw InputError.at([...PATH, odd], 'Either every qubit has a dilation, or none has.');
  if (dilated && input.repetitions > 1) {
    throw InputError.at(
      ['input', 'repetitions'],
      'A dilation has no random setting to repeat. Raise "shots".',
    );
  }
  const read = forEachQubit(
    Array.isArray(given) ? { each: given } : { all: given },
    width,
    PATH,
    readPovm,
  );
  return dilated ? { kind: 'dilation', effects: read } : { kind: 'bases', bases: read };
}

export const povm: AcquiringProgram<PovmInput> = {
  name: 'povm',
  description:
    'Measures a product POVM, as povm-toolbox does, and keeps the outcomes as a dataset.',
  input: inputSchema,
  result: resultSchema,
  example,
  ...acquiring<PovmInput>((input, { width }) => ({
    measurement: readMeasurement(input, width),
    settings: input.shots,
    shotsPerSetting: input.repetitions,
  })),
};
