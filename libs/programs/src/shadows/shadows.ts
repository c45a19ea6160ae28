import { InputError, type ObservableSource, type Path } from '@shotyard/contracts';
import { pauliBases } from '@shotyard/datasets';
import { ObservableReader } from '@shotyard/quantum';
import { acquiring, type AcquiringProgram } from '../acquisition/acquiring.ts';
import { forEachQubit, readChances, type PauliChances } from '../acquisition/weights.ts';
import { derivedBias } from './derived-bias.ts';
import { example, inputSchema, resultSchema, type ShadowsInput } from './schema.ts';

const PATH = ['input', 'bias'];

function fromObservables(
  sources: readonly { source: ObservableSource; path: Path }[],
  width: number,
): number[][] {
  if (sources.length === 0)
    throw InputError.at(PATH, '"estimate" has no expectation to derive a bias from.');
  const reader = new ObservableReader('dataset');
  return derivedBias(
    sources.flatMap(({ source, path }) => reader.read(source, width, path).terms),
    width,
  );
}

/** For each qubit, the chances of Z, X and Y. */
function readBias(
  { bias = [1 / 3, 1 / 3, 1 / 3], estimate }: ShadowsInput,
  width: number,
): number[][] {
  if (bias === 'observables') {
    const asked = estimate.flatMap((quantity, i) =>
      quantity.type === 'expectation'
        ? [{ source: quantity.observable, path: ['input', 'estimate', i, 'observable'] }]
        : [],
    );
    return fromObservables(asked, width);
  }
  if ('observables' in bias) {
    return fromObservables(
      bias.observables.map((source, i) => ({ source, path: [...PATH, 'observables', i] })),
      width,
    );
  }
  const isList = Array.isArray(bias) && typeof bias[0] === 'object';
  return forEachQubit(
    isList ? { each: bias as PauliChances[] } : { all: bias as PauliChances },
    width,
    PATH,
    readChances,
  );
}

export const shadows: AcquiringProgram<ShadowsInput> = {
  name: 'shadows',
  description: 'Takes classical shadows in random Pauli bases, and keeps them as a dataset.',
  input: inputSchema,
  result: resultSchema,
  example,
  ...acquiring<ShadowsInput>((input, { width }) => ({
    measurement: {
      kind: 'bases',
      bases: readBias(input, width).map((chances) => pauliBases(chances)),
    },
    settings: input.shots,
    shotsPerSetting: input.repetitions,
  })),
};
