import { isOutage, type Client } from '@shotyard/client';
import { useEffect, useState } from 'preact/hooks';
import { statusOf, useSession } from './session.ts';

const OUTAGE_PAUSE_MS = 2000;

export interface Load<Value> {
  /** The latest. It stays while a later look fails. */
  readonly value?: Value;
  readonly error?: Error;
  readonly reload: () => void;
}

export interface Loading {
  readonly client: Client;
  readonly signal: AbortSignal;
}

/**
 * Loads a value anew whenever `key` changes, and after an outage. `pauseMs` says when to look again,
 * which waits while the tab is hidden.
 */
export function useLoad<Value>(
  key: string,
  load: (loading: Loading, showEarly: (value: unknown) => void) => Promise<Value>,
  pauseMs?: (value: Value) => number | undefined,
): Load<Value> {
  const { client, signOut } = useSession();
  const [state, setState] = useState<{ key?: string; value?: Value; error?: Error }>({});
  const [round, setRound] = useState(0);

  useEffect(() => {
    const stop = new AbortController();
    const { signal } = stop;
    let timer: number | undefined;
    const show = (value: Value): void => {
      if (!signal.aborted) setState({ key, value });
    };
    const later = (ms: number | undefined): void => {
      if (ms === undefined || signal.aborted) return;
      timer = setTimeout(() => (document.hidden ? later(ms) : void look()), ms);
    };
    const look = async (): Promise<void> => {
      try {
        const value = await load({ client, signal }, show as (value: unknown) => void);
        show(value);
        later(pauseMs?.(value));
      } catch (error) {
        if (signal.aborted) return;
        if (statusOf(error) === 401) return signOut((error as Error).message);
        setState((old) => ({ ...(old.key === key && old), key, error: error as Error }));
        if (isOutage(error)) later(OUTAGE_PAUSE_MS);
      }
    };
    void look();
    return () => {
      stop.abort();
      clearTimeout(timer);
    };
  }, [client, key, round]);

  return { ...(state.key === key && state), reload: () => setRound((last) => last + 1) };
}
