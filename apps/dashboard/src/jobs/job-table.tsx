import type { Job } from '@shotyard/client';
import type { VNode } from 'preact';
import { cellText, shortNames } from '../campaigns/table-curves.ts';
import { Table } from '../parts/layout.tsx';
import { Status } from '../parts/states.tsx';
import { duration, shortened, Time } from '../parts/text.tsx';
import { link } from '../shell/route.ts';

export const isUnderWay = ({ status }: Job): boolean => status === 'queued' || status === 'running';

export const backendsOf = ({ backend, backendChoices }: Job): string =>
  [...new Set(backendChoices.map((choice) => choice.backend))].join(', ') || backend;

export function timeTaken({ startedAt, finishedAt }: Job): string {
  if (!startedAt || !finishedAt) return '';
  return duration((Date.parse(finishedAt) - Date.parse(startedAt)) / 1000);
}

export const tagLinks = ({ tags }: Job): VNode[] =>
  tags.map((tag) => (
    <a class="tag" href={link('jobs', undefined, { tag })}>
      {tag}
    </a>
  ));

function pointOf({ coordinates }: Job): string {
  const names = shortNames(Object.keys(coordinates ?? {}));
  const parts = [...names].map(
    ([path, name]) => `${name} = ${shortened(cellText(coordinates![path]), 20)}`,
  );
  return shortened(parts.join(', '), 120);
}

export function JobTable({ label, jobs }: { label: string; jobs: readonly Job[] }): VNode {
  return (
    <Table
      label={label}
      rows={jobs}
      keyOf={({ id }) => id}
      columns={{
        Job: ({ id }) => (
          <a class="mono" href={link('jobs', id)} title={id}>
            {id.slice(0, 8)}
          </a>
        ),
        Program: ({ program }) => program,
        Status: ({ status }) => <Status of={status} />,
        Shards: (job) => {
          const { done, total } = job.progress;
          if (total === 0) return job.position !== null && `place ${job.position}`;
          return (
            <span class="whole">
              {done}/{total}{' '}
              {isUnderWay(job) && <progress aria-label="Shards done" value={done} max={total} />}
            </span>
          );
        },
        Backend: backendsOf,
        Created: ({ createdAt }) => <Time of={createdAt} />,
        Took: (job) => <span class="whole">{timeTaken(job)}</span>,
        Tags: tagLinks,
        ...(jobs.some(({ coordinates }) => coordinates) && { Point: pointOf }),
      }}
    />
  );
}
