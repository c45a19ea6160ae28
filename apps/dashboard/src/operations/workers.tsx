import { formatBytes } from '@shotyard/contracts/portable';
import type { VNode } from 'preact';
import { Table } from '../parts/layout.tsx';
import { Empty, Loaded } from '../parts/states.tsx';
import { Time } from '../parts/text.tsx';
import { statusOf } from '../shell/session.ts';
import { useLoad } from '../shell/use-load.ts';

export function Workers(): VNode {
  const workers = useLoad(
    '',
    ({ client, signal }) => client.call('listWorkers', {}, { signal }),
    () => 3000,
  );
  return (
    <>
      <h1>Workers</h1>
      <section class="card">
        {statusOf(workers.error) === 403 ? (
          <Empty title="Only an administrator's key shows the workers" />
        ) : (
          <Loaded load={workers}>
            {({ items }) =>
              items.length === 0 ? (
                <Empty title="No worker is up">
                  Jobs stay queued until you start <code>shotyard worker</code>.
                </Empty>
              ) : (
                <Table
                  label="Workers"
                  rows={items}
                  keyOf={({ id }) => id}
                  columns={{
                    Host: ({ host }) => host,
                    Cores: ({ cores }) => cores,
                    Memory: ({ memoryBytes }) => formatBytes(memoryBytes),
                    'Steps in hand': ({ steps }) => steps,
                    Kernels: ({ backends }) =>
                      [...new Set(Object.values(backends).filter(Boolean))].join(', '),
                    Release: ({ release }) => <code>{release}</code>,
                    'Last heard': ({ seenAt }) => <Time of={seenAt} />,
                  }}
                />
              )
            }
          </Loaded>
        )}
      </section>
    </>
  );
}
