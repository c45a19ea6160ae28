import { checkJob, type Named } from '../reading/read-job.ts';
import { documentWith, readAxes, type Axis, type Choice } from './axes.ts';
import { readCampaign } from './expand-campaign.ts';
import { atPoint } from './place-problems.ts';

/** Expansion checks these for every job, and nothing else depends on their values. */
const LABELS: readonly unknown[] = ['seed', 'priority', 'maxSeconds', 'tags', 'metadata'];

export interface CampaignCheck {
  readonly body: Uint8Array;
  readonly named: Named;
  readonly memoryBytes: number;
  readonly budgetMs: number;
}

/** The first point, then each other choice beside the first of the other axes. Axes take turns. */
function* probes(axes: readonly Axis[]): Generator<Choice[]> {
  const first = axes.map(([choice]) => choice);
  yield first;
  const matters = ({ settings }: Choice): boolean =>
    settings.some(({ place }) => !LABELS.includes(place.path[0]));
  const telling = [...axes.entries()].filter(([, axis]) => axis.some(matters));
  const longest = Math.max(...telling.map(([, axis]) => axis.length));
  for (let step = 1; step < longest; step++) {
    for (const [at, axis] of telling) {
      if (step < axis.length) yield first.map((choice, i) => (i === at ? axis[step] : choice));
    }
  }
}

/** Checks some jobs as if each were submitted alone, until the time is up; always the first. */
export function checkCampaign({ body, named, memoryBytes, budgetMs }: CampaignCheck): void {
  const campaign = readCampaign(body);
  const { axes } = readAxes(campaign);
  let deadline: number | undefined;
  for (const point of probes(axes)) {
    const settings = point.flatMap((choice) => choice.settings);
    const job = Buffer.from(JSON.stringify(documentWith(campaign.template, settings)));
    atPoint(point, () => checkJob({ body: job, named, memoryBytes, spareSeed: 0 }));
    deadline ??= performance.now() + budgetMs;
    if (performance.now() >= deadline) return;
  }
}
