import { barY, rectY, ruleX, ruleY, type PlotOptions } from '@observablehq/plot';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { IndexChoice } from '../parts/controls.tsx';
import { linesOf } from '../parts/files.ts';
import { Empty, Loaded } from '../parts/states.tsx';
import { counted, rounded, shortened, wholeOnly } from '../parts/text.tsx';
import { binomialShare } from '../plots/binomial-share.ts';
import { COLOURS, Figure } from '../plots/figure.tsx';
import { Plot } from '../plots/plot.tsx';
import { useLoad } from '../shell/use-load.ts';
import { describePoint } from './sweep.ts';
import { tallyCsv, type Tally } from './tally.ts';
import type { Subject } from './view.ts';

const MOST_BARS = 64;
const LONGEST_LABEL = 24;

const ERROR_BAR = {
  y1: ({ share, stderr }: { share: number; stderr: number }) => share - stderr,
  y2: ({ share, stderr }: { share: number; stderr: number }) => share + stderr,
};

const SHARE_AXIS = {
  label: 'share of shots',
  grid: true,
  nice: true,
  tickFormat: (value: number) => rounded(value),
};

function Outcomes({ tally }: { tally: Tally }): VNode {
  const { shots, distinct, cutAt, isCorrected, isNegative, discardedWeight } = tally;
  const rows = tally
    .leading()
    .map(({ bitstring, count }) => ({ bitstring, count, ...binomialShare(count, shots) }));
  const labelWidth = 7.4 * Math.min(LONGEST_LABEL, rows.at(0)?.bitstring.length ?? 0);
  const options = (full: number): PlotOptions => {
    const width = Math.min(full, 260 + 90 * rows.length);
    const isTurned = (labelWidth + 8) * rows.length > width - 80;
    const below = isTurned ? labelWidth + 16 : 30;
    const tickFormat = (text: string): string => shortened(text, LONGEST_LABEL);
    return {
      width,
      height: 270 + below,
      marginBottom: below,
      x: { label: null, type: 'band', padding: 0.2, tickRotate: isTurned ? -90 : 0, tickFormat },
      y: SHARE_AXIS,
      marks: [
        barY(rows, {
          x: 'bitstring',
          y: 'share',
          fill: COLOURS[0],
          title: ({ bitstring, count }: (typeof rows)[0]) =>
            `${bitstring}: ${counted(count, 'shot')}`,
        }),
        ruleX(rows, { x: 'bitstring', ...ERROR_BAR }),
        ruleY([0]),
      ],
    };
  };
  const caption = [
    `${counted(shots, 'shot')} gave ${counted(distinct, 'distinct outcome')}.`,
    distinct > rows.length && `Those that came more than ${counted(cutAt, 'time')} are drawn.`,
    'Bit 0 is rightmost. Bars are one binomial standard error.',
    isCorrected && 'The flips of measurement twirling have been undone.',
    isNegative && 'This element has the sign -1, by which its values must be multiplied.',
    discardedWeight > 0 && `Truncation discarded a weight of ${rounded(discardedWeight, 2)}.`,
  ];
  return (
    <Figure title="Outcomes" rows={rows} caption={caption.filter(Boolean).join(' ')}>
      {rows.length > 0 ? (
        <Plot label="A histogram of the outcomes" options={options} />
      ) : (
        <Empty title="No outcome stands out" />
      )}
    </Figure>
  );
}

function Weights({ tally: { shots, byWeight } }: { tally: Tally }): VNode {
  const rows = byWeight.flatMap((count, ones) => ({ ones, count, ...binomialShare(count, shots) }));
  const edge = (side: number) => (row: { ones: number }) => row.ones + 0.4 * side;
  const options = {
    x: {
      label: 'ones in the outcome',
      tickFormat: wholeOnly,
    },
    y: SHARE_AXIS,
    marks: [
      rectY(rows, { x1: edge(-1), x2: edge(1), y: 'share', fill: COLOURS[0], title: 'count' }),
      ruleX(rows, { x: 'ones', ...ERROR_BAR }),
      ruleY([0]),
    ],
  };
  return (
    <Figure title="Hamming weight" rows={rows} caption="All shots count here.">
      <Plot label="A histogram of the number of ones" options={options} />
    </Figure>
  );
}

export function Histogram({ job: { id, program }, pub, outline }: Subject): VNode {
  const [index, setIndex] = useState(0);
  const counts = useLoad(`${id} ${pub} ${index}`, ({ client, signal }) => {
    const chunks = client.stream('getJobResult', { id, format: 'csv' }, { signal });
    return tallyCsv(linesOf(chunks), [pub, index], MOST_BARS);
  });
  const points = outline?.sweep?.shape.reduce((size, axis) => size * axis, 1) ?? 1;
  const count = program === 'executor' ? undefined : points;
  return (
    <>
      {count !== 1 && (
        <div class="row fields">
          <IndexChoice label="Element" value={index} count={count} onChange={setIndex} />
          {count && <code>{describePoint(outline, index)}</code>}
        </div>
      )}
      <Loaded load={counts}>
        {(found) => {
          if (found.shots === 0) return <Empty title={`PUB ${pub} has no element ${index}`} />;
          return (
            <>
              <Outcomes tally={found} />
              {found.distinct > MOST_BARS && <Weights tally={found} />}
            </>
          );
        }}
      </Loaded>
    </>
  );
}
