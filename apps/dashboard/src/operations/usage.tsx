import { barY, ruleY } from '@observablehq/plot';
import type { Project, UsageReport } from '@shotyard/client';
import { formatBytes } from '@shotyard/contracts/portable';
import type { VNode } from 'preact';
import { Choice, TextFilter } from '../parts/controls.tsx';
import { Facts } from '../parts/layout.tsx';
import { Empty, Loaded } from '../parts/states.tsx';
import { duration, whole } from '../parts/text.tsx';
import { COLOURS, Figure } from '../plots/figure.tsx';
import { Plot } from '../plots/plot.tsx';
import { goTo, link } from '../shell/route.ts';
import { useLoad } from '../shell/use-load.ts';

const AMOUNTS = { computeSeconds: 'Seconds of computing', hardwareShots: 'Shots on devices' };

function ByDay({ report, amount }: { report: UsageReport; amount: keyof typeof AMOUNTS }): VNode {
  const [year, month] = report.month.split('-').map(Number);
  const length = new Date(Date.UTC(year, month, 0)).getUTCDate();
  const rows = report.days.map((each) => ({ day: each.day, [amount]: each[amount] }));
  const domain = Array.from({ length }, (_, i) => i + 1);
  const options = {
    height: 240,
    x: {
      label: `day of ${report.month}, in UTC`,
      domain,
      ticks: domain.filter((day) => day % 2 === 1),
    },
    y: { label: null, grid: true, nice: true },
    marks: [
      barY(rows, {
        x: ({ day }: { day: string }) => Number(day.slice(8, 10)),
        y: amount,
        fill: COLOURS[0],
        title: amount,
      }),
      ruleY([0]),
    ],
  };
  return (
    <Figure title={AMOUNTS[amount]} rows={rows}>
      {report[amount] > 0 ? (
        <Plot label={`${AMOUNTS[amount]} by day`} options={options} />
      ) : (
        <Empty title={`None in ${report.month}`} />
      )}
    </Figure>
  );
}

function used(
  amount: number,
  limit: number | null,
  write: (value: number) => string,
): VNode | string {
  if (limit === null) return write(amount);
  return (
    <>
      {write(amount)} of {write(limit)}{' '}
      <progress aria-label="Share of the quota" value={amount} max={limit} />
    </>
  );
}

function Report({ project, month }: { project: Project; month: string | undefined }): VNode {
  const { name } = project;
  const usage = useLoad(
    `${name} ${month}`,
    ({ client, signal }) => client.call('getUsage', { name, month }, { signal }),
    () => 10_000,
  );
  return (
    <Loaded load={usage}>
      {(report) => (
        <>
          <section class="card" aria-label="Summary">
            <Facts
              of={{
                [`Computing in ${report.month}`]: used(
                  report.computeSeconds,
                  project.maxComputeSeconds,
                  duration,
                ),
                [`Shots on devices in ${report.month}`]: used(
                  report.hardwareShots,
                  project.maxHardwareShots,
                  whole,
                ),
                'Jobs queued or running': used(report.queuedJobs, project.maxQueuedJobs, whole),
                Stored: used(report.storageBytes, project.maxStorageBytes, formatBytes),
                Weight: project.weight,
                'Requests a minute, at most': project.maxRequestsPerMinute,
              }}
            />
          </section>
          <div class="columns">
            <ByDay report={report} amount="computeSeconds" />
            <ByDay report={report} amount="hardwareShots" />
          </div>
        </>
      )}
    </Loaded>
  );
}

export function Usage({ query }: { query: Record<string, string> }): VNode {
  const projects = useLoad('', ({ client, signal }) => client.call('listProjects', {}, { signal }));
  const choose = (change: Record<string, string>): void =>
    goTo(link('usage', undefined, { ...query, ...change }));
  return (
    <>
      <h1>Usage</h1>
      <Loaded load={projects}>
        {({ items }) => {
          const project =
            items.find(({ name }) => name === (query.project ?? 'default')) ?? items[0];
          return (
            <>
              <div class="row fields">
                <Choice
                  label="Project"
                  value={project.name}
                  options={items.map(({ name }) => name)}
                  onChange={(name) => choose({ project: name })}
                />
                <TextFilter
                  label="Month"
                  type="month"
                  value={query.month ?? new Date().toISOString().slice(0, 7)}
                  onChange={(month) => choose({ month })}
                />
              </div>
              <Report project={project} month={query.month} />
            </>
          );
        }}
      </Loaded>
    </>
  );
}
