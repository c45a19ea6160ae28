import type { Device } from '@shotyard/client';
import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { JobTable } from '../jobs/job-table.tsx';
import { Card, Facts } from '../parts/layout.tsx';
import { Contained, Empty, Loaded, Status } from '../parts/states.tsx';
import { Time, whole } from '../parts/text.tsx';
import { link } from '../shell/route.ts';
import { useLoad } from '../shell/use-load.ts';
import { Calibration } from './calibration.tsx';
import { CouplingMap } from './coupling-map.tsx';

const QUEUE_SHOWN = 20;

function Queue({ backend }: { backend: string }): VNode {
  const jobs = useLoad(
    backend,
    async ({ client, signal }) => {
      const pages = await Promise.all(
        (['running', 'queued'] as const).map((status) =>
          client.call('listJobs', { backend, status, limit: QUEUE_SHOWN }, { signal }),
        ),
      );
      // A job may have started between the two answers.
      return [
        ...new Map(
          pages.flatMap(({ items }) => items.map((job) => [job.id, job] as const)),
        ).values(),
      ];
    },
    () => 3000,
  );
  return (
    <Card title="Queue" tools={<a href={link('jobs', undefined, { backend })}>All its jobs</a>}>
      <Loaded load={jobs}>
        {(items) =>
          items.length > 0 ? (
            <JobTable label="Queue" jobs={items} />
          ) : (
            <Empty title="This project has no job waiting for it" />
          )
        }
      </Loaded>
      {(jobs.value?.length ?? 0) >= QUEUE_SHOWN && (
        <p class="muted">Only the newest are shown. Older jobs may be ahead of them.</p>
      )}
    </Card>
  );
}

function Overview({ device }: { device: Device }): VNode {
  const { name, state, calibration, descriptionId } = device;
  // These change only with a new description, and take time to draw.
  const map = useMemo(() => <CouplingMap device={device} />, [descriptionId]);
  const tables = useMemo(() => calibration && <Calibration {...calibration} />, [descriptionId]);
  return (
    <>
      <div class="row">
        <h1>{name}</h1>
        <Status of={state} />
        {device.reserved && <Status of="reserved" />}
        <span class="muted">{device.description}</span>
      </div>
      <section class="card" aria-label="Summary">
        <Facts
          of={{
            Provider: device.provider,
            Qubits: device.numQubits,
            Gates: <code>{device.basisGates.join(' ')}</code>,
            'Dynamic circuits': device.dynamicCircuits ? 'yes' : 'no',
            'Runs waiting, of all projects': whole(device.waitingRuns),
            Calibrated: calibration?.takenAt ? (
              <Time of={calibration.takenAt} />
            ) : (
              !calibration && 'never'
            ),
            'Last heard': <Time of={device.seenAt} />,
          }}
        />
      </section>
      <Contained>{map}</Contained>
      <Queue backend={name} />
      {tables}
    </>
  );
}

export function DevicePage({ name }: { name: string }): VNode {
  const device = useLoad(
    name,
    ({ client, signal }) => client.call('getDevice', { name }, { signal }),
    () => 3000,
  );
  return <Loaded load={device}>{(found) => <Overview device={found} />}</Loaded>;
}
