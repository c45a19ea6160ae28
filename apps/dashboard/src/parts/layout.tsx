import type { ComponentChildren, VNode } from 'preact';
import type { Parent } from './states.tsx';

export function Card(props: Parent & { title: string; tools?: ComponentChildren }): VNode {
  return (
    <section class="card" aria-label={props.title}>
      <div class="row">
        <h2 class="grow">{props.title}</h2>
        {props.tools}
      </div>
      {props.children}
    </section>
  );
}

/** It takes the focus, so that the arrow keys can scroll it. */
export function Scroll(props: Parent & { label: string; tall?: boolean }): VNode {
  return (
    <div
      class={props.tall ? 'scroll tall' : 'scroll'}
      role="group"
      aria-label={props.label}
      tabIndex={0}
    >
      {props.children}
    </div>
  );
}

/** Those without a value are left out. */
export function Facts({ of }: { of: Record<string, ComponentChildren> }): VNode {
  const given = Object.entries(of).filter(([, value]) => value === 0 || value);
  return (
    <dl class="facts">
      {given.map(([name, value]) => (
        <div key={name}>
          <dt>{name}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}

interface TableProps<Row> {
  readonly label: string;
  readonly rows: readonly Row[];
  readonly columns: Record<string, (row: Row, index: number) => ComponentChildren>;
  /** For rows that move as the list is refreshed, so that the focus moves with them. */
  readonly keyOf?: (row: Row) => string;
}

export function Table<Row>({ label, rows, columns, keyOf }: TableProps<Row>): VNode {
  return (
    <Scroll label={label} tall={keyOf !== undefined}>
      <table>
        <thead>
          <tr>
            {Object.keys(columns).map((name) => (
              <th scope="col">{name}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row, i) => (
            <tr key={keyOf?.(row) ?? i}>
              {Object.values(columns).map((cell) => (
                <td>{cell(row, i)}</td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </Scroll>
  );
}
