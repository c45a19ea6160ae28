import { dot, line, ruleX, ruleY, type Markish, type PlotOptions } from '@observablehq/plot';
import type { ComponentChildren, VNode } from 'preact';
import { rounded, shortened, whole } from '../parts/text.tsx';
import { COLOURS, Figure, Legend } from './figure.tsx';
import { Plot } from './plot.tsx';

const MOST_POINTS = 4000;
const MOST_CATEGORIES = 60;

export interface Point {
  readonly series: string;
  /** A text is a category. */
  readonly x: number | string;
  readonly y: number;
  readonly error?: number | null;
  /** What it is, where the series and the place do not say all. */
  readonly name?: string;
}

interface Props {
  readonly title: string;
  readonly points: readonly Point[];
  readonly x: string;
  readonly y: string;
  readonly marks?: Markish[];
  readonly controls?: ComponentChildren;
  readonly caption?: string;
}

const low = ({ y, error }: Point): number => y - (error ?? 0);
const high = ({ y, error }: Point): number => y + (error ?? 0);

const tickText = (value: number): string => rounded(value, 12);

/** Values that differ only by rounding must not be blown up into a shape. */
function flatDomain(points: readonly Point[]): number[] | undefined {
  const [least, most] = [Math.min(...points.map(low)), Math.max(...points.map(high))];
  const scale = Math.max(1e-3, Math.abs(most));
  return most - least < 1e-11 * scale ? [most - scale / 10, most + scale / 10] : undefined;
}

function describe({ series, name = series, x, y, error }: Point): string {
  const place = typeof x === 'number' ? rounded(x) : x;
  return `${name}\n${place}: ${rounded(y)}${error ? ` ± ${rounded(error, 2)}` : ''}`.trim();
}

function firstOf<Value>(
  points: readonly Point[],
  key: (point: Point) => Value,
  most: number,
): Value[] {
  const values = new Set<Value>();
  for (const point of points) if (values.add(key(point)).size === most) break;
  return [...values];
}

/** A line through points that share an x would suggest an order that they do not have. */
function isFunction(points: readonly Point[]): boolean {
  return new Set(points.map(({ series, x }) => `${x} ${series}`)).size === points.length;
}

function againstNumbers(points: Point[], { x, y, marks = [] }: Props): PlotOptions {
  const places = [...new Set(points.map((point) => point.x as number))];
  const ticks = places.length <= 12 && places.every(Number.isInteger) ? places : undefined;
  const withErrors = points.filter(({ error }) => error);
  const isDense = points.length > 300;
  const shared = { x: 'x', stroke: 'series' };
  return {
    marginLeft: 72,
    x: { label: x, inset: 12, ticks, tickFormat: tickText },
    y: {
      label: y,
      grid: true,
      nice: true,
      domain: marks.length > 0 ? undefined : flatDomain(points),
      tickFormat: tickText,
    },
    marks: [
      ...marks,
      isFunction(points) && line(points, { ...shared, y: 'y', sort: 'x', strokeOpacity: 0.75 }),
      ruleX(withErrors, { ...shared, y1: low, y2: high, marker: isDense ? null : 'tick' }),
      dot(points, { x: 'x', y: 'y', fill: 'series', r: isDense ? 1.5 : 3.2, title: describe }),
    ].map((mark) => mark || null),
  };
}

function againstCategories(points: Point[], { y }: Props): PlotOptions {
  const domain = [...new Set(points.map(({ x }) => x as string))];
  const longest = Math.max(...domain.map((name) => Math.min(40, name.length)));
  const withErrors = points.filter(({ error }) => error);
  return {
    height: 70 + 28 * domain.length,
    marginTop: 8,
    marginLeft: 20 + 7.5 * longest,
    x: {
      label: y,
      grid: true,
      nice: true,
      inset: 12,
      tickFormat: tickText,
    },
    y: {
      label: null,
      type: 'point',
      domain,
      grid: true,
      tickFormat: (name: string) => shortened(name, 40),
    },
    marks: [
      ruleX([0], { strokeOpacity: 0.4 }),
      ruleY(withErrors, { y: 'x', x1: low, x2: high, stroke: 'series', marker: 'tick' }),
      dot(points, { y: 'x', x: 'y', fill: 'series', r: 3.5, title: describe }),
    ],
  };
}

/** Values with their error bars, in a colour for each series. */
export function Curves(props: Props): VNode {
  const { title, points, x, y, controls, caption } = props;
  const isNumeric = points.every((point) => typeof point.x === 'number');
  const names = firstOf(points, ({ series }) => series, COLOURS.length);
  const places = firstOf(points, (point) => point.x, MOST_CATEGORIES);
  const drawn = points
    .filter((point) => names.includes(point.series) && (isNumeric || places.includes(point.x)))
    .slice(0, MOST_POINTS)
    .map((point) => (isNumeric ? point : { ...point, x: String(point.x) }));
  const notes = [
    caption,
    drawn.some(({ error }) => error) && 'Bars are one standard error.',
    drawn.length < points.length &&
      `Only ${whole(drawn.length)} of ${whole(points.length)} values are drawn. The download has the rest too.`,
  ];
  const options = {
    color: { type: 'categorical' as const, domain: names, range: COLOURS },
    ...(isNumeric ? againstNumbers : againstCategories)(drawn, props),
  };
  // An axis may have a user's name, which must not take the place of another column.
  const rows = points.map((point) => ({
    series: point.series,
    [`x: ${x}`]: point.x,
    [`y: ${y}`]: point.y,
    stderr: point.error,
    ...(point.name && { name: point.name }),
  }));
  return (
    <Figure title={title} rows={rows} controls={controls} caption={notes.filter(Boolean).join(' ')}>
      {names.some(Boolean) && <Legend names={names.map((name) => shortened(name, 80))} />}
      <Plot label={`${y} against ${x}`} options={options} />
    </Figure>
  );
}
