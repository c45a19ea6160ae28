import type { Campaign } from '@shotyard/client';
import type { VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { Choice } from '../parts/controls.tsx';
import { firstLines } from '../parts/files.ts';
import { Empty, Loaded } from '../parts/states.tsx';
import { counted, whole } from '../parts/text.tsx';
import { Curves } from '../plots/curves.tsx';
import { otherErrors } from '../plots/other-errors.ts';
import { useLoad } from '../shell/use-load.ts';
import { withShares } from './shares.ts';
import { cellText, columnsOf, pointsOf, shortNames, type Row } from './table-curves.ts';

const MOST_ROWS = 20_000;
const MOST_CHOICES = 500;

interface Table {
  readonly rows: Row[];
  /** Jobs that are unfinished, or have no result that can be read. */
  readonly missing: number;
  readonly isWhole: boolean;
}

interface Chosen {
  readonly x?: string;
  readonly y?: string;
  /** The one value that is shown, by column. */
  readonly only?: Record<string, string>;
}

function TableCurves(
  props: Table & { axes: string[]; chosen: Chosen; choose: (chosen: Chosen) => void },
): VNode {
  const { rows, missing, isWhole, axes, chosen, choose } = props;
  const { places, values } = useMemo(() => columnsOf(rows, axes), [rows]);
  const { x = places[0], y = values[0], only = {} } = chosen;
  const shown = useMemo(
    () =>
      rows.filter((row) =>
        Object.entries(only).every(
          ([name, value]) => name === x || !value || cellText(row[name]) === value,
        ),
      ),
    [rows, chosen],
  );
  const points = useMemo(() => pointsOf(shown, places, x, y), [shown]);
  const choices = useMemo(
    () =>
      places.map(
        (name) =>
          [
            name,
            [...new Set(rows.map((row) => cellText(row[name])))].slice(0, MOST_CHOICES),
          ] as const,
      ),
    [rows],
  );
  if (values.length === 0 && !isWhole && missing === 0)
    return <Empty title="The first job's table is too long for curves" />;
  if (values.length === 0)
    return <Empty title="No values yet">Curves appear as jobs complete.</Empty>;
  const names = shortNames(places);
  const controls = (
    <>
      <Choice
        label="Plot"
        value={y}
        options={values}
        onChange={(value) => choose({ ...chosen, y: value })}
      />
      <Choice
        label="Against"
        value={x}
        options={places}
        onChange={(value) => choose({ ...chosen, x: value })}
      />
      {choices.map(
        ([name, options]) =>
          name !== x && (
            <Choice
              label={names.get(name)!}
              value={only[name] ?? ''}
              options={['', ...options]}
              textOf={(value) => value || 'all'}
              onChange={(value) => choose({ ...chosen, only: { ...only, [name]: value } })}
            />
          ),
      )}
    </>
  );
  const gaps = shown.length - points.length;
  const caption = [
    !isWhole && `This is from the first ${whole(MOST_ROWS)} rows of the table only.`,
    missing > 0 && `Lines pass over ${counted(missing, 'job')} without values.`,
    gaps > 0 && `Lines pass over ${counted(gaps, 'row')} without ${y}.`,
    otherErrors(rows),
  ]
    .filter(Boolean)
    .join(' ');
  return (
    <Curves
      title="Curves"
      points={points}
      x={names.get(x) ?? x}
      y={y}
      controls={controls}
      caption={caption}
    />
  );
}

export function CampaignCurves({ campaign }: { campaign: Campaign }): VNode {
  const { id, status, total, axes } = campaign;
  const [chosen, choose] = useState<Chosen>({});
  const table = useLoad<Table>(
    `${id} ${status} ${total}`,
    async ({ client, signal }) => {
      const chunks = client.stream('getCampaignResults', { id, format: 'jsonl' }, { signal });
      const { lines, isWhole } = await firstLines(chunks, MOST_ROWS);
      const all = lines.map((line) => JSON.parse(line) as Row);
      // A part of a job's counts would give wrong shares.
      const read = isWhole ? all : all.filter(({ job }) => job !== all.at(-1)!.job);
      const rows = read.filter((row) => row.status === 'completed' && !row.error);
      return { rows: withShares(rows), missing: read.length - rows.length, isWhole };
    },
    // Reading the table costs the gateway time for each job.
    () => (status === 'running' ? 3000 + 3 * Math.min(total, MOST_ROWS) : undefined),
  );
  return (
    <Loaded load={table}>
      {(loaded) => <TableCurves {...loaded} {...{ axes, chosen, choose }} />}
    </Loaded>
  );
}
