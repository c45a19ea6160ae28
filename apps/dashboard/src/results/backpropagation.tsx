import type { VNode } from 'preact';
import { Card, Facts } from '../parts/layout.tsx';
import { whole } from '../parts/text.tsx';
import { Curves, type Point } from '../plots/curves.tsx';
import type { ViewProps } from './view.ts';

export function Backpropagation({ result }: ViewProps<'obp'>): VNode {
  const { slices, observables, remainingSlices, stoppedBy } = result;
  const nameOf = (what: string, i: number): string =>
    observables.length > 1 ? `observable ${i}, ${what}` : what;
  const terms: Point[] = [];
  const errors: Point[] = [];
  for (const i of observables.keys()) {
    let spent = 0;
    for (const [position, slice] of slices.entries()) {
      const x = position + 1;
      terms.push({ series: nameOf('kept', i), x, y: slice.terms[i] });
      terms.push({ series: nameOf('truncated', i), x, y: slice.truncatedTerms[i] });
      errors.push({ series: nameOf('on this slice', i), x, y: slice.errors[i] });
      errors.push({ series: nameOf('so far', i), x, y: (spent += slice.errors[i]) });
    }
  }
  const groups = slices.flatMap(({ groups: y }, position) =>
    y === null ? [] : { series: 'commuting groups', x: position + 1, y },
  );
  const x = 'slices absorbed, from the end';
  return (
    <>
      <Card title="Backpropagation">
        <Facts
          of={{
            'Slices absorbed': whole(slices.length),
            'Slices left': whole(remainingSlices),
            'Stopped by': stoppedBy,
          }}
        />
      </Card>
      {slices.length > 0 && (
        <div class="columns">
          <Curves title="Terms per slice" points={[...groups, ...terms]} x={x} y="terms" />
          <Curves title="Error per slice" points={errors} x={x} y="truncation error" />
        </div>
      )}
    </>
  );
}
