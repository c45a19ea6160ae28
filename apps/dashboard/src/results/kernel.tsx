import { raster } from '@observablehq/plot';
import type { VNode } from 'preact';
import { Notice } from '../parts/states.tsx';
import { COLOURS, Figure, Ramp } from '../plots/figure.tsx';
import { Plot } from '../plots/plot.tsx';
import type { ViewProps } from './view.ts';

const MOST_ENTRIES = 250_000;
const SHADES = ['#f2f5fd', COLOURS[0], '#14235c'];

export function Kernel({ result: { kernel } }: ViewProps<'classifier'>): VNode {
  const [height, width] = kernel.shape;
  if (height * width > MOST_ENTRIES)
    return <Notice tone="warn">The kernel is too large to draw. Download the result below.</Notice>;
  const rows = kernel.values.map((value, at) => ({
    row: Math.floor(at / width),
    column: at % width,
    value,
    stderr: kernel.stderrs?.[at],
  }));
  const extent = { x1: -0.5, x2: width - 0.5, y1: -0.5, y2: height - 0.5 };
  return (
    <Figure
      title="Kernel"
      rows={rows}
      caption="The overlap of each row of data with each training row. The training rows come first."
    >
      <Plot
        label="The kernel matrix"
        options={(full) => ({
          width: Math.min(full, 480),
          height: 460,
          x: { label: 'training row' },
          y: { label: 'row', reverse: true },
          color: { type: 'linear', domain: [0, 0.5, 1], range: SHADES, clamp: true },
          marks: [raster(kernel.values, { width, height, ...extent, imageRendering: 'pixelated' })],
        })}
      />
      <Ramp label="Overlap" ends={['0', '1']} colours={SHADES} />
    </Figure>
  );
}
