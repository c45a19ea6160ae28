import type { ComponentChildren, VNode } from 'preact';
import { useErrorBoundary } from 'preact/hooks';
import type { Load } from '../shell/use-load.ts';

export interface Parent {
  readonly children?: ComponentChildren;
}

export function Notice({ tone, children }: Parent & { tone: 'good' | 'warn' | 'bad' }): VNode {
  return (
    <div class={`notice ${tone}`} role={tone === 'bad' ? 'alert' : 'status'}>
      {children}
    </div>
  );
}

export function Empty({ title, children }: Parent & { title: string }): VNode {
  return (
    <div class="empty">
      <strong>{title}</strong>
      {children}
    </div>
  );
}

interface LoadedProps<Value> {
  readonly load: Load<Value>;
  readonly children: (value: Value) => ComponentChildren;
}

/** A value once it is there, and the reason if it is not, or is no longer fresh. */
export function Loaded<Value>({ load, children }: LoadedProps<Value>): VNode {
  const { value, error, reload } = load;
  return (
    <>
      {error && (
        <Notice tone="bad">
          {error.message} {value !== undefined && 'What is shown may be out of date. '}
          <button class="link" onClick={reload}>
            Try again
          </button>
        </Notice>
      )}
      {value !== undefined && children(value)}
      {value === undefined && !error && (
        <div class="loading" role="status">
          Loading…
        </div>
      )}
    </>
  );
}

/** A fault in drawing one part leaves the rest of the page standing. */
export function Contained({ children }: Parent): VNode {
  const [error] = useErrorBoundary((fault) => console.error(fault)) as [Error | undefined, unknown];
  return error ? (
    <Notice tone="bad">This cannot be shown: {error.message}</Notice>
  ) : (
    <>{children}</>
  );
}

const TONES = new Map(
  Object.entries({
    good: ['completed', 'online', 'pass'],
    bad: ['failed', 'fail', 'unknown'],
    warn: ['paused', 'incomplete', 'inconclusive'],
    busy: ['running', 'started', 'submitted'],
  }).flatMap(([tone, statuses]) => statuses.map((status) => [status, tone])),
);

export function Status({ of }: { of: string }): VNode {
  return <span class={`status ${TONES.get(of) ?? ''}`}>{of}</span>;
}
