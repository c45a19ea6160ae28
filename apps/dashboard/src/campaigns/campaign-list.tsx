import type { Campaign } from '@shotyard/client';
import type { VNode } from 'preact';
import { Pager } from '../parts/controls.tsx';
import { Table } from '../parts/layout.tsx';
import { Empty, Loaded, Status } from '../parts/states.tsx';
import { Time, whole } from '../parts/text.tsx';
import { link } from '../shell/route.ts';
import { useLoad } from '../shell/use-load.ts';

export const nameOf = ({ id, name }: Campaign): string => name ?? id.slice(0, 8);

export function CampaignList({ query }: { query: Record<string, string> }): VNode {
  const page = useLoad(
    JSON.stringify(query),
    ({ client, signal }) => client.call('listCampaigns', { ...query, limit: 20 }, { signal }),
    () => 3000,
  );
  return (
    <>
      <h1>Campaigns</h1>
      <section class="card">
        <Loaded load={page}>
          {({ items, next }) => {
            if (items.length === 0) {
              return (
                <Empty title="No campaigns yet">
                  A campaign is a grid of jobs. <a href={link('new')}>The form</a> has an example.
                </Empty>
              );
            }
            return (
              <>
                <Table
                  label="Campaigns"
                  rows={items}
                  keyOf={({ id }) => id}
                  columns={{
                    Campaign: (each) => <a href={link('campaigns', each.id)}>{nameOf(each)}</a>,
                    Status: ({ status }) => <Status of={status} />,
                    Completed: ({ counts, total }) => (
                      <span class="whole">
                        <progress
                          aria-label="Jobs completed"
                          value={counts.completed}
                          max={total}
                        />{' '}
                        {whole(counts.completed)}/{whole(total)}
                      </span>
                    ),
                    Failed: ({ counts }) => whole(counts.failed),
                    Varies: ({ axes }) => <code>{axes.join(', ')}</code>,
                    Created: ({ createdAt }) => <Time of={createdAt} />,
                  }}
                />
                <Pager section="campaigns" query={query} next={next} />
              </>
            );
          }}
        </Loaded>
      </section>
    </>
  );
}
