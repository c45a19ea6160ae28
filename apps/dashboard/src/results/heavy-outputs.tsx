import { dot, line, ruleX, ruleY, text } from '@observablehq/plot';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Choice } from '../parts/controls.tsx';
import { Card, Facts } from '../parts/layout.tsx';
import { Status } from '../parts/states.tsx';
import { Curves } from '../plots/curves.tsx';
import { COLOURS, Figure, Legend } from '../plots/figure.tsx';
import { otherErrors } from '../plots/other-errors.ts';
import { Plot } from '../plots/plot.tsx';
import type { ViewProps } from './view.ts';

type Width = ViewProps<'quantum-volume'>['result']['widths'][number];

const THRESHOLD = [
  ruleY([2 / 3], { strokeDasharray: '6 4' }),
  text([2 / 3], {
    y: (y: number) => y,
    text: () => '2/3',
    frameAnchor: 'right',
    textAnchor: 'start',
    dx: 3,
  }),
];

function ByCircuit({ widths }: { widths: Width[] }): VNode {
  const [chosen, choose] = useState(`${widths.at(-1)!.width}`);
  const { heavyProbabilities, idealHeavyProbabilities } = widths.find(
    ({ width }) => `${width}` === chosen,
  )!;
  let sum = 0;
  const rows = heavyProbabilities.map((heavy, i) => {
    const mean = (sum += heavy) / (i + 1);
    const lower = mean - 2 * Math.sqrt((mean * (1 - mean)) / (i + 1));
    return { circuits: i + 1, heavy, ideal: idealHeavyProbabilities[i], mean, lower };
  });
  const lowest = Math.min(0.5, ...heavyProbabilities);
  const options = {
    x: { label: 'circuits' },
    y: { label: 'heavy-output probability', domain: [lowest, 1], grid: true },
    marks: [
      dot(rows, { x: 'circuits', y: 'heavy', r: 2, fill: COLOURS[0], fillOpacity: 0.6 }),
      line(rows, { x: 'circuits', y: 'mean', stroke: COLOURS[1], strokeWidth: 2 }),
      line(rows, { x: 'circuits', y: 'lower', stroke: COLOURS[2], clip: true }),
      THRESHOLD,
    ],
  };
  const controls = (
    <Choice
      label="Width"
      value={chosen}
      options={widths.map(({ width }) => `${width}`)}
      onChange={choose}
    />
  );
  return (
    <Figure title="Heavy outputs by circuit" rows={rows} controls={controls}>
      <Legend names={['one circuit', 'mean so far', 'mean less 2σ']} />
      <Plot label="Heavy outputs of each circuit, against 2/3" options={options} />
    </Figure>
  );
}

export function HeavyOutputs({
  result: { widths, quantumVolume },
}: ViewProps<'quantum-volume'>): VNode {
  const points = widths.flatMap(({ width: x, heavyProbability, stderr, idealHeavyProbability }) => [
    { series: 'measured', x, y: heavyProbability, error: stderr },
    { series: 'ideal', x, y: idealHeavyProbability },
  ]);
  const rule = ruleX(widths, {
    x: 'width',
    y1: ({ heavyProbability, sigma }: Width) => heavyProbability - 2 * sigma,
    y2: 'heavyProbability',
    stroke: COLOURS[0],
    strokeWidth: 12,
    strokeOpacity: 0.22,
  });
  const verdicts = widths.map(
    ({ width, verdict }) => [`Width ${width}`, <Status of={verdict} />] as const,
  );
  return (
    <>
      <Card title="Quantum volume">
        <Facts
          of={{ Volume: quantumVolume ?? 'no width passes', ...Object.fromEntries(verdicts) }}
        />
      </Card>
      <div class="columns">
        <Curves
          title="Heavy outputs by width"
          points={points}
          x="width"
          y="heavy-output probability"
          marks={[rule, THRESHOLD]}
          caption={`To pass, the pale band of 2σ must stay above 2/3. ${otherErrors(widths)}`}
        />
        <ByCircuit widths={widths} />
      </div>
    </>
  );
}
