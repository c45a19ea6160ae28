import { arrow, dot, line, link, text, type PlotOptions } from '@observablehq/plot';
import type { BlochVector, Dataset, Measurement } from '@shotyard/client';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { rounded, shortened } from '../parts/text.tsx';
import { COLOURS, Figure } from '../plots/figure.tsx';
import { Plot } from '../plots/plot.tsx';

const MOST_SPHERES = 12;
const ELEVATION = 0.33;
const AXES: Record<string, BlochVector> = { x: [1, 0, 0], y: [0, 1, 0], z: [0, 0, 1] };

interface Effect {
  readonly vector: BlochVector;
  /** The effect is this times the projector on the vector. */
  readonly weight: number;
  /** The two effects of a basis share one. */
  readonly colour: number;
}

/** For each qubit. */
function effectsOf(measurement: Measurement): Effect[][] {
  if (measurement.kind === 'dilation') {
    return measurement.effects.map((effects) =>
      effects.map((each, colour) => ({ ...each, colour })),
    );
  }
  if (measurement.kind !== 'bases') return [];
  return measurement.bases.map((bases) =>
    bases.flatMap(({ vector: [x, y, z], weight }, colour): Effect[] => [
      { vector: [x, y, z], weight, colour },
      { vector: [0 - x, 0 - y, 0 - z], weight, colour },
    ]),
  );
}

/** As seen from this azimuth, with x, y and z right-handed. */
function project(
  [x, y, z]: BlochVector,
  azimuth: number,
): { x: number; y: number; isNear: boolean } {
  const towards = x * Math.cos(azimuth) + y * Math.sin(azimuth);
  return {
    x: y * Math.cos(azimuth) - x * Math.sin(azimuth),
    y: z * Math.cos(ELEVATION) - towards * Math.sin(ELEVATION),
    isNear: towards * Math.cos(ELEVATION) + z * Math.sin(ELEVATION) >= 0,
  };
}

function sphere(effects: Effect[], azimuth: number, width: number): PlotOptions {
  const turn = Array.from({ length: 65 }, (_, i) => [
    Math.cos((Math.PI * i) / 32),
    Math.sin((Math.PI * i) / 32),
  ]);
  const equator = turn.map(([x, y]) => project([x, y, 0], azimuth));
  const axes = Object.entries(AXES).map(([name, axis]) => ({ name, ...project(axis, azimuth) }));
  const tips = effects.map(({ vector, weight, colour }) => ({
    ...project(vector, azimuth),
    weight,
    colour: COLOURS[colour % COLOURS.length],
    text: `(${vector.map((part) => part.toFixed(3)).join(', ')}), weight ${rounded(weight, 3)}`,
  }));
  const scale = { domain: [-1.25, 1.25], axis: null };
  const fromCentre = { x1: 0, y1: 0, x2: 'x', y2: 'y' };
  const opacity = ({ isNear }: { isNear: boolean }): number => (isNear ? 1 : 0.45);
  return {
    ...{ height: width, marginLeft: 0, marginRight: 0, marginTop: 0, marginBottom: 0 },
    x: scale,
    y: scale,
    r: { range: [0, 6] },
    opacity: { domain: [0, 1] },
    marks: [
      line(turn, { strokeWidth: 1, strokeOpacity: 0.45 }),
      line(equator, { x: 'x', y: 'y', strokeWidth: 1, strokeOpacity: 0.3 }),
      link(axes, { ...fromCentre, strokeOpacity: 0.4, strokeDasharray: '3 3' }),
      text(axes, {
        text: 'name',
        x: ({ x }: { x: number }) => 1.2 * x,
        y: ({ y }: { y: number }) => 1.2 * y,
      }),
      arrow(tips, { ...fromCentre, stroke: 'colour', strokeWidth: 2, headLength: 0, opacity }),
      dot(tips, { x: 'x', y: 'y', r: 'weight', fill: 'colour', opacity, title: 'text' }),
    ],
  };
}

export function BlochVectors({ dataset }: { dataset: Dataset }): VNode | null {
  const [degrees, setDegrees] = useState(25);
  const all = effectsOf(dataset.measurement).map((effects, i) => ({
    qubit: i,
    effects,
  }));
  if (all.length === 0) return null;
  const alike = new Map<string, { qubits: number[]; effects: Effect[] }>();
  for (const { qubit, effects } of all) {
    const key = JSON.stringify(effects);
    if (!alike.has(key)) alike.set(key, { qubits: [], effects });
    alike.get(key)!.qubits.push(qubit);
  }
  const rows = all.flatMap(({ qubit, effects }) =>
    effects.map(({ vector: [x, y, z], weight }) => ({ qubit, x, y, z, weight })),
  );
  const caption = [
    "An effect is its weight, drawn as the dot's area, times the projector on its vector. Far ones are pale.",
    dataset.qubits?.some((qubit, i) => qubit !== i) &&
      `Qubits count within the dataset. In the circuit they are ${shortened(dataset.qubits.join(', '), 80)}.`,
    dataset.twirled && 'These are the vectors before twirling.',
    alike.size > MOST_SPHERES &&
      `Only ${MOST_SPHERES} of ${alike.size} different measurements are drawn.`,
  ];
  const controls = (
    <label>
      Turn
      <input
        type="range"
        min={-180}
        max={180}
        step={5}
        value={degrees}
        onInput={(event) => setDegrees(event.currentTarget.valueAsNumber)}
      />
    </label>
  );
  return (
    <Figure
      title="Bloch vectors of the measurement"
      rows={rows}
      controls={controls}
      caption={caption.filter(Boolean).join(' ')}
    >
      <div class="spheres">
        {[...alike.values()].slice(0, MOST_SPHERES).map(({ qubits, effects }) => {
          const name = `Qubit${qubits.length > 1 ? 's' : ''} ${shortened(qubits.join(', '), 30)}`;
          return (
            <div>
              {name}
              <Plot
                label={name}
                options={(width) => sphere(effects, (degrees * Math.PI) / 180, width)}
              />
            </div>
          );
        })}
      </div>
    </Figure>
  );
}
