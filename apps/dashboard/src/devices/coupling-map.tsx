import { dot, link, text, type PlotOptions } from '@observablehq/plot';
import type { Device } from '@shotyard/client';
import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { Notice } from '../parts/states.tsx';
import { rounded } from '../parts/text.tsx';
import { Figure, Ramp } from '../plots/figure.tsx';
import { Plot } from '../plots/plot.tsx';
import { placeQubits } from './graph-layout.ts';

const MOST_QUBITS = 1500;
const MOST_COUPLINGS = 10_000;
const SHADES = ['#3f86dc', '#e8602a'];
const UNKNOWN = '#858e9e';

interface Coupling {
  readonly a: number;
  readonly b: number;
  /** Of its best gate, in either direction. */
  error?: number;
}

function couplingsOf({ couplingMap = [], calibration }: Device): Coupling[] {
  const keyOf = ([a, b]: number[]): string => `${Math.min(a, b)} ${Math.max(a, b)}`;
  const pairs = new Map<string, Coupling>(couplingMap.map(([a, b]) => [keyOf([a, b]), { a, b }]));
  for (const { qubits, error } of calibration?.gates ?? []) {
    const pair = qubits.length === 2 && pairs.get(keyOf(qubits));
    if (pair && error !== undefined) pair.error = Math.min(error, pair.error ?? 1);
  }
  return [...pairs.values()];
}

/** From the least error to the greatest. */
function shading(
  label: string,
  errors: (number | undefined)[],
): [(error?: number) => string, VNode | false] {
  const known = errors.filter((error) => error !== undefined);
  const [least, most] = [Math.min(...known), Math.max(...known)];
  const colourOf = (error?: number): string => {
    if (error === undefined) return UNKNOWN;
    const share = most > least ? (100 * (error - least)) / (most - least) : 0;
    return `color-mix(in srgb, ${SHADES[1]} ${share.toFixed(1)}%, ${SHADES[0]})`;
  };
  const ends = [rounded(least, 3), rounded(most, 3)];
  return [
    colourOf,
    known.length > 0 && (
      <Ramp label={label} ends={ends} colours={[colourOf(least), colourOf(most)]} />
    ),
  ];
}

const errorText = (error?: number): string =>
  error === undefined ? 'not calibrated' : `error ${rounded(error, 3)}`;

function Drawing({ device, couplings }: { device: Device; couplings: Coupling[] }): VNode {
  const { numQubits, couplingMap = [], calibration } = device;
  const places = useMemo(() => placeQubits(numQubits, couplingMap), [device]);
  const qubits = places.map(([x, y], qubit) => {
    const { flip0, flip1 } = calibration?.qubits?.[qubit] ?? {};
    return {
      qubit,
      x,
      y,
      error: flip0 === undefined || flip1 === undefined ? undefined : (flip0 + flip1) / 2,
    };
  });
  const [qubitColour, qubitRamp] = shading(
    'Mean readout error',
    qubits.map(({ error }) => error),
  );
  const [gateColour, gateRamp] = shading(
    'Two-qubit gate error',
    couplings.map(({ error }) => error),
  );
  const edges = couplings.map(({ a, b, error }) => ({
    ...{ x1: places[a][0], y1: places[a][1], x2: places[b][0], y2: places[b][1] },
    colour: gateColour(error),
    title: `Qubits ${a} and ${b}: ${errorText(error)}`,
  }));
  const options = (full: number): PlotOptions => {
    const [across, down] = [0, 1].map((axis) => {
      const values = places.map((place) => place[axis]);
      return [Math.min(...values) - 0.5, Math.max(...values) + 0.5];
    });
    const [wide, high] = [across[1] - across[0], down[1] - down[0]];
    const unit = Math.min(90, full / wide, 760 / high);
    const r = Math.min(16, 0.36 * unit);
    type Qubit = (typeof qubits)[0];
    return {
      ...{
        width: unit * wide,
        height: unit * high,
        marginLeft: 0,
        marginRight: 0,
        marginTop: 0,
        marginBottom: 0,
      },
      x: { axis: null, domain: across },
      y: { axis: null, domain: down },
      color: { type: 'identity' },
      marks: [
        link(edges, {
          x1: 'x1',
          y1: 'y1',
          x2: 'x2',
          y2: 'y2',
          stroke: 'colour',
          strokeWidth: r / 2.5,
          title: 'title',
        }),
        dot(qubits, {
          ...{ x: 'x', y: 'y', r },
          fill: ({ error }: Qubit) => qubitColour(error),
          title: ({ qubit, error }: Qubit) => `Qubit ${qubit}, readout: ${errorText(error)}`,
        }),
        text(r >= 7 ? qubits : [], {
          x: 'x',
          y: 'y',
          text: 'qubit',
          fill: 'white',
          fontSize: Math.min(13, r),
          pointerEvents: 'none',
        }),
      ],
    };
  };
  return (
    <>
      <Plot label={`The couplings of ${numQubits} qubits`} options={options} />
      <div class="row">
        {qubitRamp}
        {gateRamp}
      </div>
    </>
  );
}

export function CouplingMap({ device }: { device: Device }): VNode {
  if (!device.couplingMap) return <Notice tone="good">Every pair of qubits is coupled.</Notice>;
  const couplings = couplingsOf(device);
  const isDrawn = device.numQubits <= MOST_QUBITS && couplings.length <= MOST_COUPLINGS;
  const caption = isDrawn
    ? 'The places follow from the couplings, not from the chip.'
    : 'It is too large to draw.';
  return (
    <Figure title="Coupling map" rows={couplings} caption={caption}>
      {isDrawn && <Drawing device={device} couplings={couplings} />}
    </Figure>
  );
}
