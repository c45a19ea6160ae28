import { InputError, type Measurement } from '@shotyard/contracts';
import { computationalBasis, uniformPauli } from '@shotyard/datasets';
import { acquiring, type AcquiringProgram } from '../acquisition/acquiring.ts';
import { listedSettings, reusedSettings } from './given-settings.ts';
import { example, inputSchema, resultSchema, type RandomizedInput } from './schema.ts';

function measurementOf(
  { ensemble = 'haar', depth = 2 }: RandomizedInput,
  width: number,
): Measurement {
  if (ensemble === 'pauli') return uniformPauli(width);
  if (ensemble === 'identity') return computationalBasis(width);
  return ensemble === 'haar' ? { kind: 'unitaries' } : { kind: 'brickwork', depth };
}

export const randomized: AcquiringProgram<RandomizedInput> = {
  name: 'randomized',
  description:
    'Takes many shots in each of a group of settings, as RandomMeas.jl does, and keeps them as a dataset.',
  input: inputSchema,
  result: resultSchema,
  example,
  ...acquiring<RandomizedInput>((input, { width, sweep }, job) => {
    const { settings, shots: shotsPerSetting, ensemble, depth } = input;
    if (depth !== undefined && ensemble !== 'shallow-brickwork') {
      throw InputError.at(['input', 'depth'], 'Only the ensemble "shallow-brickwork" has a depth.');
    }
    if (typeof settings === 'number')
      return { measurement: measurementOf(input, width), settings, shotsPerSetting };
    if (ensemble)
      throw InputError.at(
        ['input', 'ensemble'],
        'The settings are given, so none are drawn from an ensemble.',
      );
    const path = ['input', 'settings'];
    if (Array.isArray(settings))
      return { ...listedSettings(settings, width, job, path), shotsPerSetting };
    const dataset = job.datasets.find(settings.dataset, [...path, 'dataset']);
    return {
      ...reusedSettings(dataset, width, sweep.shape, [...path, 'dataset']),
      shotsPerSetting,
    };
  }),
};
