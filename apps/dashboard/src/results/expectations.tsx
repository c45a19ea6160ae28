import type { EstimatorJob, EstimatorResult, Observable, ObservableArray } from '@shotyard/client';
import type { VNode } from 'preact';
import { Loaded } from '../parts/states.tsx';
import { rounded } from '../parts/text.tsx';
import { distinctNames, observableName } from './names.ts';
import { SweepCurves } from './sweep-curves.tsx';
import { broadcastIndex } from './sweep.ts';
import { useJson, type ViewProps } from './view.ts';

type Pub = EstimatorResult['pubs'][number];

const OTHER_ERRORS = {
  discardedWeight: 'a discarded weight',
  discardedNorm: 'a discarded norm',
  biasBounds: 'a bound on the bias',
};

/** Error bars that leave out a known error must say so. */
export function otherErrors(values: Pick<Pub, keyof typeof OTHER_ERRORS>): string | undefined {
  const found = Object.entries(OTHER_ERRORS).flatMap(([key, name]) => {
    const largest = values[key as keyof typeof OTHER_ERRORS]?.reduce((a, b) => Math.max(a, b), 0);
    return largest ? `${name} of up to ${rounded(largest, 2)}` : [];
  });
  return found.length > 0 ? `Not drawn: ${found.join(', and ')}.` : undefined;
}

function flatten(nested: ObservableArray): { shape: number[]; items: Observable[] } {
  const shape: number[] = [];
  for (let first = nested; Array.isArray(first); first = first[0]) shape.push(first.length);
  return { shape, items: ([nested] as unknown[]).flat(Infinity) as Observable[] };
}

export function Expectations({ job, pub, outline, result }: ViewProps<'estimator'>): VNode {
  const document = useJson<EstimatorJob>('getJobDocument', job);
  const { shape, evs, stds } = result.pubs[pub];
  return (
    <Loaded load={document}>
      {(given) => {
        const observables = given && flatten(given.input.pubs[pub].observables);
        const names = distinctNames(observables?.items.map(observableName) ?? []);
        const sweep = outline?.sweep;
        const values = evs.map((value, element) => ({
          value,
          error: stds[element],
          ...(observables && sweep
            ? {
                name: names[broadcastIndex(element, shape, observables.shape)],
                point: broadcastIndex(element, shape, sweep.shape),
              }
            : { name: `element ${element}`, point: 0 }),
        }));
        return (
          <SweepCurves
            title="Expectation values"
            values={values}
            outline={outline}
            caption={otherErrors(result.pubs[pub])}
          />
        );
      }}
    </Loaded>
  );
}
