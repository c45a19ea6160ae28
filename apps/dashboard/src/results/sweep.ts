import type { CircuitOutline } from '@shotyard/client';
import { rounded } from '../parts/text.tsx';
import { dependsOn } from '../plots/depends-on.ts';

export const POINT_NUMBER = 'point of the sweep';

/** The item of an array of the shape `own` that NumPy's broadcasting puts at an element of `shape`. */
export function broadcastIndex(
  element: number,
  shape: readonly number[],
  own: readonly number[],
): number {
  let [index, stride, rest] = [0, 1, element];
  for (let back = 1; back <= own.length; back++) {
    const [length, ownLength] = [shape.at(-back)!, own.at(-back)!];
    if (ownLength > 1) index += (rest % length) * stride;
    stride *= ownLength;
    rest = Math.floor(rest / length);
  }
  return index;
}

/** The values of each parameter that does not stay the same, point by point. */
export function varyingParameters(outline: CircuitOutline | undefined): Map<string, number[]> {
  const all = (outline?.sweep?.values ?? []).map(
    (values, i) => [outline!.parameters[i], values] as const,
  );
  return new Map(all.filter(([, values]) => values.some((value) => value !== values[0])));
}

function describe(parameters: Iterable<[string, number[]]>, point: number): string {
  return [...parameters]
    .map(([name, values]) => `${name} = ${rounded(values[point], 10)}`)
    .join(', ');
}

export function describePoint(outline: CircuitOutline | undefined, point: number): string {
  const varying = [...varyingParameters(outline)];
  return describe(varying.slice(0, 6), point) + (varying.length > 6 ? ', …' : '');
}

export interface Axis {
  readonly at: (point: number) => number;
  /** On a grid, the values of the other parameters, which tell the point's curve from the rest. */
  readonly curveOf: (point: number) => string;
}

/** `name` is a varying parameter, or `POINT_NUMBER`. */
export function axisOf(varying: Map<string, number[]>, name: string): Axis {
  const values = varying.get(name);
  if (!values) return { at: (point) => point, curveOf: () => '' };
  const others = [...varying].filter(
    ([, theirs]) =>
      !dependsOn(
        values.keys(),
        (point) => values[point],
        (point) => theirs[point],
      ),
  );
  return { at: (point) => values[point], curveOf: (point) => describe(others, point) };
}
