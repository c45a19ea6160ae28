import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Notice } from '../parts/states.tsx';
import { connect } from './session.ts';

interface Props {
  /** Why the last key stopped working. */
  readonly reason: string | undefined;
  readonly onKey: (key: string) => void;
}

export function SignIn({ reason, onKey }: Props): VNode {
  const [key, setKey] = useState('');
  const [refusal, setRefusal] = useState(reason);
  const submit = async (): Promise<void> => {
    try {
      await connect(key).call('listJobs', { limit: 1 });
      onKey(key);
    } catch (error) {
      setRefusal((error as Error).message);
    }
  };
  return (
    <main class="narrow">
      <form
        class="card"
        onSubmit={(event) => {
          event.preventDefault();
          void submit();
        }}
      >
        <h1 class="brand">
          <img src="icon.svg" alt="" width="28" height="28" /> Shotyard
        </h1>
        <label>
          API key
          <input
            type="password"
            required
            autofocus
            autocomplete="current-password"
            onInput={(event) => setKey(event.currentTarget.value)}
          />
        </label>
        {refusal && <Notice tone="bad">{refusal}</Notice>}
        <button class="primary">Sign in</button>
        <p class="muted">
          <code>shotyard serve</code> prints where the admin key is, usually{' '}
          <code>~/.shotyard/admin-key</code>. The key is forgotten when this tab closes.
        </p>
      </form>
    </main>
  );
}
