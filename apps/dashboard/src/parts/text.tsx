import type { VNode } from 'preact';

export const whole = (count: number): string => count.toLocaleString('en');

/** For the ticks of an axis that counts. */
export const wholeOnly = (value: number): string => (Number.isInteger(value) ? `${value}` : '');

export const counted = (count: number, noun: string): string =>
  `${whole(count)} ${noun}${count === 1 ? '' : 's'}`;

export function rounded(value: number, digits = 6): string {
  if (Number.isSafeInteger(value)) return String(value);
  const short = Number(value.toPrecision(digits));
  return Math.abs(short) < 1e-4 || Math.abs(short) >= 1e9 ? short.toExponential() : String(short);
}

export const shortened = (text: string, most: number): string =>
  text.length > most ? `${text.slice(0, most / 2)}…${text.slice(1 - most / 2)}` : text;

const UNITS: [seconds: number, name: string][] = [
  [3600, 'h'],
  [60, 'min'],
  [1, 's'],
  [1e-3, 'ms'],
  [1e-6, 'µs'],
  [1e-9, 'ns'],
];

export function duration(seconds: number): string {
  const [size, name] = UNITS.find(([each]) => seconds >= each) ?? [1, 's'];
  return `${Number((seconds / size).toPrecision(3))} ${name}`;
}

const LOCAL_TIME = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeStyle: 'medium' });

export function Time({ of }: { of: string }): VNode {
  return (
    <time dateTime={of} title={of}>
      {LOCAL_TIME.format(new Date(of))}
    </time>
  );
}
