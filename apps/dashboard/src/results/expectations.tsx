import type { EstimatorJob, Observable, ObservableArray } from '@shotyard/client';
import type { VNode } from 'preact';
import { Loaded } from '../parts/states.tsx';
import { otherErrors } from '../plots/other-errors.ts';
import { distinctNames, observableName } from './names.ts';
import { SweepCurves } from './sweep-curves.tsx';
import { broadcastIndex } from './sweep.ts';
import { useJson, type ViewProps } from './view.ts';

function flatten(nested: ObservableArray): { shape: number[]; items: Observable[] } {
  const shape: number[] = [];
  for (let first: unknown = nested; Array.isArray(first); first = first[0])
    shape.push(first.length);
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
            caption={otherErrors([result.pubs[pub]])}
          />
        );
      }}
    </Loaded>
  );
}
