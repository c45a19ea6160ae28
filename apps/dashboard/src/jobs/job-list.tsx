import type { JobStatus } from '@shotyard/client';
import type { VNode } from 'preact';
import { Choice, Pager, TextFilter } from '../parts/controls.tsx';
import { Empty, Loaded } from '../parts/states.tsx';
import { goTo, link } from '../shell/route.ts';
import { useLoad } from '../shell/use-load.ts';
import { isUnderWay, JobTable } from './job-table.tsx';

const STATUSES: (JobStatus | '')[] = ['', 'queued', 'running', 'completed', 'failed', 'cancelled'];
const TEXT_FILTERS = {
  program: 'Program',
  backend: 'Backend',
  tag: 'Tag',
  campaign: 'Campaign id',
};

export function JobList({ query }: { query: Record<string, string> }): VNode {
  const page = useLoad(
    JSON.stringify(query),
    ({ client, signal }) => client.call('listJobs', query, { signal }),
    ({ items }) => (items.some(isUnderWay) ? 1000 : 3000),
  );
  const filter = (name: string, value: string): void =>
    goTo(link('jobs', undefined, { ...query, cursor: null, [name]: value }));
  const isFiltered = Object.keys(query).length > 0;
  return (
    <>
      <div class="row">
        <h1 class="grow">Jobs</h1>
        <a class="button primary" href={link('new')}>
          New job
        </a>
      </div>
      <section class="card">
        <div class="row fields" role="search">
          <Choice
            label="Status"
            value={query.status ?? ''}
            options={STATUSES}
            onChange={(value) => filter('status', value)}
          />
          {Object.entries(TEXT_FILTERS).map(([name, label]) => (
            <TextFilter
              label={label}
              value={query[name] ?? ''}
              onChange={(value) => filter(name, value)}
            />
          ))}
          {isFiltered && <a href={link('jobs')}>Clear</a>}
        </div>
        <Loaded load={page}>
          {({ items, next }) => (
            <>
              {items.length > 0 && <JobTable label="Jobs" jobs={items} />}
              {items.length === 0 && isFiltered && <Empty title="No job fits these filters" />}
              {items.length === 0 && !isFiltered && (
                <Empty title="No jobs yet">
                  <a href={link('new')}>Submit an example</a>, or use <code>shotyard run</code>.
                </Empty>
              )}
              <Pager section="jobs" query={query} next={next} />
            </>
          )}
        </Loaded>
      </section>
    </>
  );
}
