import type { Job } from '@shotyard/client';
import type { VNode } from 'preact';
import { Facts } from '../parts/layout.tsx';
import { Notice } from '../parts/states.tsx';
import { counted, shortened, Time, whole } from '../parts/text.tsx';
import { link } from '../shell/route.ts';
import { backendsOf, isUnderWay, tagLinks, timeTaken } from './job-table.tsx';

const MOST_CELLS = 600;

function Shards({ done, total }: Job['progress']): VNode {
  if (total > MOST_CELLS)
    return <progress class="wide" aria-label="Shards done" value={done} max={total} />;
  return (
    <div
      class="shards"
      role="progressbar"
      aria-label="Shards done"
      aria-valuenow={done}
      aria-valuemax={total}
    >
      {Array.from({ length: total }, (_, i) => (
        <span class={i < done ? 'done' : ''} />
      ))}
    </div>
  );
}

function asJson(fields: object | null): VNode | false {
  const text = JSON.stringify(fields ?? {});
  return text !== '{}' && <code>{shortened(text, 600)}</code>;
}

export function JobSummary({ job }: { job: Job }): VNode {
  const { progress, campaign, error } = job;
  const reasons = [...new Set(job.backendChoices.map(({ reason }) => reason))].slice(0, 5);
  return (
    <section class="card" aria-label="Summary">
      <Facts
        of={{
          Backend: <span title={reasons.join('\n')}>{backendsOf(job)}</span>,
          Seed: String(job.seed),
          Shards:
            progress.total > 0 &&
            `${whole(progress.done)} of ${counted(progress.total, 'shard')} done`,
          'Place in the queue': job.position,
          Priority: job.priority !== 0 && job.priority,
          Created: <Time of={job.createdAt} />,
          Took: timeTaken(job),
          Release: job.release,
          Tags: job.tags.length > 0 && tagLinks(job),
          Campaign: campaign && <a href={link('campaigns', campaign)}>{campaign.slice(0, 8)}</a>,
          Point: asJson(job.coordinates),
          Metadata: asJson(job.metadata),
          Datasets: job.datasets.length > 0 && <code>{job.datasets.join(' ')}</code>,
        }}
      />
      {job.status !== 'completed' && progress.total > 0 && <Shards {...progress} />}
      {isUnderWay(job) && job.waitingFor && (
        <Notice tone="warn">It waits for {job.waitingFor}.</Notice>
      )}
      {error && (
        <Notice tone="bad">
          <code>{error.code}</code> {error.message}
        </Notice>
      )}
      {job.warnings.map((warning) => (
        <Notice tone="warn">{warning}</Notice>
      ))}
    </section>
  );
}
