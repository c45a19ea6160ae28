import type { Job } from '@shotyard/client';
import type { VNode } from 'preact';
import { Card, Table } from '../parts/layout.tsx';
import { Loaded, Notice, Status } from '../parts/states.tsx';
import { Time, whole } from '../parts/text.tsx';
import { link } from '../shell/route.ts';
import { useLoad } from '../shell/use-load.ts';
import { isUnderWay } from './job-table.tsx';

/** What a job has sent to devices. Nothing for a job on simulators. */
export function JobRuns({ job }: { job: Job }): VNode | null {
  const { id } = job;
  const runs = useLoad(
    `${id} ${job.status}`,
    ({ client, signal }) => client.call('listRuns', { id, limit: 100 }, { signal }),
    () => (isUnderWay(job) ? 3000 : undefined),
  );
  if (!runs.error && !runs.value?.items.length) return null;
  return (
    <Card title="Runs on the device">
      <Loaded load={runs}>
        {({ items, next }) => (
          <>
            {items.some(({ status, superseded }) => status === 'unknown' && !superseded) && (
              <Notice tone="warn">
                A run may or may not have spent its shots. Decide with <code>shotyard resolve</code>
                .
              </Notice>
            )}
            <Table
              label="Runs"
              rows={items}
              columns={{
                Run: (run) => <code>{run.id}</code>,
                Device: ({ device }) => <a href={link('devices', device)}>{device}</a>,
                Status: ({ status }) => <Status of={status} />,
                Circuits: ({ numCircuits }) => whole(numCircuits),
                Shots: ({ shots }) => whole(shots),
                Started: ({ startedAt }) => startedAt && <Time of={startedAt} />,
                Message: ({ message }) => message,
              }}
            />
            {next && (
              <p class="muted">
                <code>shotyard runs {id}</code> lists the rest.
              </p>
            )}
          </>
        )}
      </Loaded>
    </Card>
  );
}
