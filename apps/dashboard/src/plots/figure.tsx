import type { ComponentChildren, VNode } from 'preact';
import { saveFile, toCsv } from '../parts/files.ts';
import type { Parent } from '../parts/states.tsx';

/** They can be told apart on a light page and on a dark one. */
export const COLOURS = [
  ...['#4f78e0', '#e8832a', '#2fa36b', '#dd5160', '#9b6be0'],
  ...['#27a5bd', '#b8960f', '#d866b4', '#9a7458', '#858e9e'],
];

interface Props extends Parent {
  readonly title: string;
  /** What is drawn, for the download. */
  readonly rows: readonly object[];
  readonly controls?: ComponentChildren;
  readonly caption?: ComponentChildren;
}

export function Figure({ title, rows, controls, caption, children }: Props): VNode {
  const name = `${title.toLowerCase().replace(/[^a-z\d]+/g, '-')}.csv`;
  return (
    <figure class="card" aria-label={title}>
      <div class="row">
        <h2 class="grow">{title}</h2>
        <button onClick={() => saveFile(name, toCsv(rows))}>Download data</button>
      </div>
      {controls && <div class="row fields">{controls}</div>}
      {children}
      {caption && <figcaption>{caption}</figcaption>}
    </figure>
  );
}

export function Legend({ names }: { names: readonly string[] }): VNode {
  return (
    <ul class="legend">
      {names.map((name, i) => (
        <li>
          <span style={{ background: COLOURS[i] }} />
          {name}
        </li>
      ))}
    </ul>
  );
}

export function Ramp(props: { label: string; ends: string[]; colours: string[] }): VNode {
  const background = `linear-gradient(to right, ${props.colours.join()})`;
  return (
    <p class="legend">
      <small>
        {props.label}: {props.ends[0]}
        <span class="ramp" style={{ background }} />
        {props.ends[1]}
      </small>
    </p>
  );
}
