import type { CircuitOutline } from '@shotyard/client';
import type { VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { Choice } from '../parts/controls.tsx';
import { Curves } from '../plots/curves.tsx';
import { axisOf, POINT_NUMBER, varyingParameters } from './sweep.ts';

interface Measured {
  /** What was measured. */
  readonly name: string;
  readonly point: number;
  readonly value: number;
  readonly error: number | null;
}

interface Props {
  readonly title: string;
  readonly values: readonly Measured[];
  readonly outline: CircuitOutline | undefined;
  readonly caption?: string;
}

/** Values against a parameter of the sweep or, if there is no sweep, one below another. */
export function SweepCurves({ title, values, outline, caption }: Props): VNode {
  const varying = useMemo(() => varyingParameters(outline), [outline]);
  const names = [...varying.keys(), POINT_NUMBER];
  const [name, setName] = useState(varying.size <= 3 ? names[0] : POINT_NUMBER);
  if (values.every(({ point }) => point === 0)) {
    const points = values.map((each) => ({
      series: '',
      x: each.name,
      y: each.value,
      error: each.error,
    }));
    return <Curves title={title} points={points} x="quantity" y="value" caption={caption} />;
  }
  const { at, curveOf } = axisOf(varying, name);
  const points = values.map(({ name: measured, point, value, error }) => {
    const curve = curveOf(point);
    return { series: curve ? `${measured}; ${curve}` : measured, x: at(point), y: value, error };
  });
  const controls = varying.size > 1 && (
    <Choice label="Against" value={name} options={names} onChange={setName} />
  );
  return (
    <Curves
      title={title}
      points={points}
      x={name}
      y="value"
      controls={controls}
      caption={caption}
    />
  );
}
