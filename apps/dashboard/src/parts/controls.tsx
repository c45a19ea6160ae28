import type { Client } from '@shotyard/client';
import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { link } from '../shell/route.ts';
import { useSession } from '../shell/session.ts';
import { Notice, type Parent } from './states.tsx';

interface ChoiceProps<Value extends string> {
  readonly label: string;
  readonly value: Value;
  readonly options: readonly Value[];
  readonly textOf?: (value: Value) => string;
  readonly onChange: (value: Value) => void;
}

export function Choice<Value extends string>(props: ChoiceProps<Value>): VNode {
  const { label, value, options, textOf = (each) => each || 'any', onChange } = props;
  return (
    <label>
      {label}
      <select
        aria-label={label}
        value={value}
        onChange={(event) => onChange(event.currentTarget.value as Value)}
      >
        {options.map((each) => (
          <option value={each}>{textOf(each)}</option>
        ))}
      </select>
    </label>
  );
}

interface IndexProps {
  readonly label: string;
  readonly value: number;
  /** Unless it is unknown. */
  readonly count: number | undefined;
  readonly onChange: (index: number) => void;
}

/** Picks one of several things by its number. Nothing if there is only one. */
export function IndexChoice({ label, value, count, onChange }: IndexProps): VNode | null {
  if (count !== undefined && count < 2) return null;
  const last = count === undefined ? undefined : count - 1;
  return (
    <label>
      {label} {last !== undefined && `(0 to ${last})`}
      <input
        type="number"
        required
        min={0}
        max={last}
        defaultValue={value}
        onInput={({ currentTarget: input }) =>
          input.validity.valid && onChange(input.valueAsNumber)
        }
      />
    </label>
  );
}

interface ActionProps extends Parent {
  readonly run: (client: Client) => Promise<unknown>;
  readonly primary?: boolean;
}

/** A button that calls the API, and says why if that fails. */
export function Action({ run, primary, children }: ActionProps): VNode {
  const { client } = useSession();
  const [isBusy, setBusy] = useState(false);
  const [error, setError] = useState<Error>();
  const act = ({ detail: clicks }: MouseEvent): void => {
    // The second half of a double click may land on the button that has taken this one's place.
    if (isBusy || clicks > 1) return;
    setBusy(true);
    setError(undefined);
    void run(client)
      .catch(setError)
      .finally(() => setBusy(false));
  };
  // A button that is really disabled would drop the focus.
  return (
    <>
      <button type="button" class={primary ? 'primary' : ''} aria-disabled={isBusy} onClick={act}>
        {children}
      </button>
      {error && <Notice tone="bad">{error.message}</Notice>}
    </>
  );
}

interface PagerProps {
  readonly section: string;
  readonly query: Record<string, string>;
  readonly next: string | null;
}

export function Pager({ section, query, next }: PagerProps): VNode | null {
  if (!next && !query.cursor) return null;
  const to = (cursor: string | null): string => link(section, undefined, { ...query, cursor });
  return (
    <nav class="row" aria-label="Pages">
      {query.cursor && (
        <a class="button" href={to(null)}>
          Newest
        </a>
      )}
      {next && (
        <a class="button" href={to(next)} onClick={() => scrollTo(0, 0)}>
          Older
        </a>
      )}
    </nav>
  );
}

interface TextProps {
  readonly label: string;
  readonly value: string;
  readonly type?: 'search' | 'month';
  readonly onChange: (value: string) => void;
}

/** Reports on Enter, or when it is left. What is being typed outlasts a refresh of the page. */
export function TextFilter({ label, value, type = 'search', onChange }: TextProps): VNode {
  const [draft, setDraft] = useState(value);
  useEffect(() => setDraft(value), [value]);
  return (
    <label>
      {label}
      <input
        {...(type === 'month' ? { type: 'month' } : { type: 'search' })}
        size={14}
        value={draft}
        onInput={(event) => setDraft(event.currentTarget.value)}
        onChange={(event) => onChange(event.currentTarget.value)}
      />
    </label>
  );
}
