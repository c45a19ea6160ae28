import { rect } from '@observablehq/plot';
import type { VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { CircuitDrawing } from '../circuit/circuit-drawing.tsx';
import { Choice } from '../parts/controls.tsx';
import { Card, Facts } from '../parts/layout.tsx';
import { rounded, wholeOnly } from '../parts/text.tsx';
import { Figure, Ramp } from '../plots/figure.tsx';
import { Plot } from '../plots/plot.tsx';
import { shade, type Bound, type Cell } from './shading.ts';
import type { ViewProps } from './view.ts';

const BOUNDS: Record<Bound, string> = { bound: 'merged', forward: 'forward', backward: 'backward' };
const MOST_CELLS = 20_000;
/** Gates must stay readable on the shade. */
const DARKEST = 0.75;

const largestOf = (cells: Cell[]): number =>
  cells.reduce((most, { value }) => Math.max(most, value), 0);

function Scale({ cells }: { cells: Cell[] }): VNode {
  const darkest = `color-mix(in srgb, var(--shade) ${100 * DARKEST}%, transparent)`;
  return (
    <Ramp
      label="Sum of bounds"
      ends={['0', rounded(largestOf(cells), 3)]}
      colours={['transparent', darkest]}
    />
  );
}

/** Also for a circuit that has no barriers, or is too long to draw. */
function ByMoment({ cells }: { cells: Cell[] }): VNode {
  const drawn = cells.slice(0, MOST_CELLS);
  const edge = (key: 'step' | 'qubit', side: number) => (cell: Cell) => cell[key] + side / 2;
  const options = {
    x: { label: 'moment', tickFormat: wholeOnly, tickSize: 0 },
    y: { label: 'qubit', reverse: true, tickFormat: wholeOnly, tickSize: 0 },
    opacity: { domain: [0, largestOf(cells) || 1], range: [0, DARKEST] },
    marks: [
      rect(drawn, {
        ...{
          x1: edge('step', -1),
          x2: edge('step', 1),
          y1: edge('qubit', -1),
          y2: edge('qubit', 1),
        },
        fill: 'var(--shade)',
        fillOpacity: 'value',
        title: ({ step, qubit, value }: Cell) =>
          `Moment ${step}, qubit ${qubit}: ${rounded(value, 3)}`,
      }),
    ],
  };
  const cut = drawn.length < cells.length ? ' Only the first are drawn. The download has all.' : '';
  return (
    <Figure
      title="Light cone by moment"
      rows={cells.map(({ step, ...rest }) => ({ moment: step, ...rest }))}
      caption={`The moments are the places in the circuit that have errors.${cut}`}
    >
      <Plot label="Bounds by moment and qubit" options={options} />
      <Scale cells={cells} />
    </Figure>
  );
}

export function LightCone({ result, outline }: ViewProps<'lightcone'>): VNode {
  const { terms } = result;
  const [filter, setFilter] = useState({ letters: '', weight: '' });
  const [bound, setBound] = useState<Bound>('bound');
  const paulis = useMemo(
    () =>
      [...new Set(terms.map(({ letters }) => letters))].sort(
        (a, b) => a.length - b.length || a.localeCompare(b),
      ),
    [terms],
  );
  const weights = [...new Set(paulis.map(({ length }) => `${length}`))];
  const cells = shade(terms, filter, bound, 'layer');
  const largest = largestOf(cells) || 1;
  const shades = cells.map(({ step, qubit, value }) => ({
    layer: step,
    qubit,
    strength: (DARKEST * value) / largest,
    text: `Layer ${step}, qubit ${qubit}: ${rounded(value, 3)}`,
  }));
  const controls = (
    <>
      <Choice
        label="Pauli"
        value={filter.letters}
        options={['', ...paulis]}
        onChange={(letters) => setFilter({ letters, weight: '' })}
      />
      <Choice
        label="Weight"
        value={filter.weight}
        options={['', ...weights]}
        onChange={(weight) => setFilter({ letters: '', weight })}
      />
      <Choice
        label="Bound"
        value={bound}
        options={Object.keys(BOUNDS) as Bound[]}
        textOf={(each) => BOUNDS[each]}
        onChange={setBound}
      />
    </>
  );
  const isCoarse =
    terms.some(({ layer, moment }) => moment > layer) ||
    !outline ||
    outline.operations.length < outline.numOperations;
  return (
    <>
      <Card title="Bias and cost">
        <Facts
          of={{
            'Bound on the bias': rounded(result.biasBound),
            'Without cancelling': rounded(result.unmitigatedBiasBound),
            'Sampling cost': rounded(result.samplingCost),
            'To cancel every term': rounded(result.fullSamplingCost),
          }}
        />
      </Card>
      <Figure
        title="Shaded light cone"
        rows={cells.map(({ step, ...rest }) => ({ layer: step, ...rest }))}
        controls={controls}
        caption="A layer is shaded by how much its errors on each qubit can move the observable."
      >
        {outline && <CircuitDrawing outline={outline} shades={shades} />}
        <Scale cells={cells} />
      </Figure>
      {isCoarse && <ByMoment cells={shade(terms, filter, bound, 'moment')} />}
    </>
  );
}
