import type { Campaign } from '@shotyard/client';
import type { VNode } from 'preact';
import { Action } from '../parts/controls.tsx';
import { saveFile } from '../parts/files.ts';
import { Facts } from '../parts/layout.tsx';
import { Contained, Loaded, Notice, Status } from '../parts/states.tsx';
import { counted, Time, whole } from '../parts/text.tsx';
import { link } from '../shell/route.ts';
import { useLoad } from '../shell/use-load.ts';
import { CampaignCurves } from './campaign-curves.tsx';
import { nameOf } from './campaign-list.tsx';

function Actions({ campaign, onChange }: { campaign: Campaign; onChange: () => void }): VNode {
  const { id, status, counts } = campaign;
  const possible = [
    ['pauseCampaign', 'Pause', status === 'running'],
    ['resumeCampaign', 'Resume', status === 'paused'],
    ['cancelCampaign', 'Cancel', status === 'running' || status === 'paused'],
    ['retryCampaign', 'Retry the failed', counts.failed > 0],
  ] as const;
  return (
    <>
      {possible.map(
        ([name, label, isPossible]) =>
          isPossible && (
            <Action key={name} run={(client) => client.call(name, { id }).then(onChange)}>
              {label}
            </Action>
          ),
      )}
      <Action
        run={async (client) =>
          saveFile(`${id}.csv`, await client.download('getCampaignResults', { id }))
        }
      >
        Download the table
      </Action>
    </>
  );
}

function Counts({ id, counts, total, axes, createdAt }: Campaign): VNode {
  const jobs = (count: number, status?: string): VNode => (
    <a href={link('jobs', undefined, { campaign: id, status })}>{whole(count)}</a>
  );
  return (
    <section class="card" aria-label="Summary">
      <Facts
        of={{
          Jobs: jobs(total),
          Completed: jobs(counts.completed, 'completed'),
          Running: counts.running > 0 && jobs(counts.running, 'running'),
          Queued: counts.queued > 0 && jobs(counts.queued, 'queued'),
          Failed: counts.failed > 0 && jobs(counts.failed, 'failed'),
          Cancelled: counts.cancelled > 0 && jobs(counts.cancelled, 'cancelled'),
          Deleted: counts.deleted > 0 && whole(counts.deleted),
          Created: <Time of={createdAt} />,
          Varies: <code>{axes.join(', ')}</code>,
        }}
      />
      {counts.completed < total && (
        <progress class="wide" aria-label="Jobs completed" value={counts.completed} max={total} />
      )}
    </section>
  );
}

function Warnings({ id, status, counts }: Campaign): VNode {
  const warnings = useLoad(`${id} ${status} ${counts.completed > 0}`, ({ client, signal }) =>
    client.call('getCampaignWarnings', { id }, { signal }),
  );
  return (
    <Loaded load={warnings}>
      {({ items }) =>
        items.map(({ message, jobs }) => (
          <Notice tone="warn">
            {counted(jobs, 'job')}: {message}
          </Notice>
        ))
      }
    </Loaded>
  );
}

export function CampaignPage({ id }: { id: string }): VNode {
  const found = useLoad(
    id,
    ({ client, signal }) => client.call('getCampaign', { id }, { signal }),
    ({ status }) => (status === 'running' ? 1000 : 5000),
  );
  return (
    <Loaded load={found}>
      {(campaign) => (
        <>
          <div class="row">
            <h1>{nameOf(campaign)}</h1>
            <span class="grow" role="status">
              <Status of={campaign.status} />
            </span>
            <Actions campaign={campaign} onChange={found.reload} />
          </div>
          <Counts {...campaign} />
          <Warnings {...campaign} />
          <Contained>
            <CampaignCurves campaign={campaign} />
          </Contained>
        </>
      )}
    </Loaded>
  );
}
