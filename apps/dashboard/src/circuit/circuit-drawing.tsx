import type { CircuitOutline } from '@shotyard/client';
import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { Scroll } from '../parts/layout.tsx';
import { counted, whole } from '../parts/text.tsx';
import {
  labelsOf,
  layOut,
  ROW_HEIGHT,
  signOf,
  type Layout,
  type Placed,
} from './circuit-layout.ts';

const HALF_BOX = 14;

interface Shade {
  readonly layer: number;
  readonly qubit: number;
  /** From 0 to 1. */
  readonly strength: number;
  readonly text: string;
}

function Box({ operation, x, width, ys }: Placed): VNode {
  const [name, below] = labelsOf(operation);
  const [top, bottom] = [Math.min(...ys), Math.max(...ys)];
  const isNumbered = ys.length > 1 && operation.kind === 'gate';
  const [left, centre, middle] = [x - width / 2, isNumbered ? x + 6 : x, (top + bottom) / 2];
  return (
    <>
      <rect
        class={operation.kind === 'gate' ? 'box' : 'box plain'}
        x={left}
        y={top - HALF_BOX}
        width={width}
        height={bottom - top + 2 * HALF_BOX}
        rx={4}
      />
      <text x={centre} y={below ? middle - 6 : middle}>
        {name}
      </text>
      {below && (
        <text class="small" x={centre} y={middle + 7}>
          {below}
        </text>
      )}
      {isNumbered &&
        ys.map((y, i) => (
          <text class="small" x={left + 7} y={y}>
            {i}
          </text>
        ))}
    </>
  );
}

function Targets(placed: Placed): VNode {
  const { x, ys } = placed;
  switch (signOf(placed.operation)) {
    case 'barrier':
      return (
        <path
          class="barrier"
          d={ys.map((y) => `M${x} ${y - ROW_HEIGHT / 2}v${ROW_HEIGHT}`).join('')}
        />
      );
    case 'swap':
      return <path d={ys.map((y) => `M${x - 5} ${y - 5}l10 10m0 -10l-10 10`).join('')} />;
    case 'z':
      return <circle class="filled" cx={x} cy={ys[0]} r={3.5} />;
    case 'x':
      return (
        <>
          <circle class="open" cx={x} cy={ys[0]} r={8} />
          <path d={`M${x - 8} ${ys[0]}h16m-8 -8v16`} />
        </>
      );
    default:
      return <Box {...placed} />;
  }
}

function Gate(placed: Placed): VNode {
  const { operation, x, ys } = placed;
  const { kind, name, params, qubits, controls } = operation;
  const call =
    'c'.repeat(controls.length) + name + (params.length > 0 ? `(${params.join(', ')})` : '');
  return (
    <g>
      {kind !== 'barrier' && <title>{`${call} on ${qubits.join(', ')}`}</title>}
      {kind !== 'barrier' && ys.length > 1 && (
        <line x1={x} x2={x} y1={Math.min(...ys)} y2={Math.max(...ys)} />
      )}
      <Targets {...placed} ys={ys.slice(controls.length)} />
      {controls.map((state, i) => (
        <circle class={state ? 'filled' : 'open'} cx={x} cy={ys[i]} r={3.5} />
      ))}
    </g>
  );
}

function shading({ layers, wires }: Layout, { layer, qubit, strength, text }: Shade): VNode | null {
  const [edges, y] = [layers.get(layer), wires.get(qubit)];
  if (!edges || y === undefined) return null;
  const [left, right] = edges;
  return (
    <rect
      class="shade"
      x={left}
      y={y - ROW_HEIGHT / 2}
      width={right - left}
      height={ROW_HEIGHT}
      opacity={strength}
    >
      <title>{text}</title>
    </rect>
  );
}

interface Props {
  readonly outline: CircuitOutline;
  readonly shades?: readonly Shade[];
}

export function CircuitDrawing({ outline, shades = [] }: Props): VNode {
  const layout = useMemo(() => layOut(outline), [outline]);
  const gates = useMemo(
    () => (
      <g>
        {layout.placed.map((each) => (
          <Gate {...each} />
        ))}
      </g>
    ),
    [layout],
  );
  const { wires, placed, left, width, height } = layout;
  const { numQubits, numOperations } = outline;
  const size = `${counted(numQubits, 'qubit')} and ${counted(numOperations, 'operation')}`;
  const zoom = Math.max(1, Math.min(1.6, 900 / width, 400 / height));
  const isPartial = placed.length < numOperations || wires.size < numQubits;
  return (
    <>
      <Scroll label="The circuit">
        <svg
          class="circuit"
          role="img"
          aria-label={`A circuit of ${size}`}
          viewBox={`0 0 ${width} ${height}`}
          width={zoom * width}
          height={zoom * height}
        >
          <g>{shades.map((shade) => shading(layout, shade))}</g>
          {[...wires].map(([qubit, y]) => (
            <>
              <text class="label" x={left - 6} y={y}>{`q${qubit}`}</text>
              <line class="wire" x1={left} x2={width} y1={y} y2={y} />
            </>
          ))}
          {gates}
        </svg>
      </Scroll>
      <p class="muted">
        <small>
          <code>{outline.path}</code> has {size}.{' '}
          {isPartial &&
            `Only ${whole(placed.length)} operations from its start are drawn, on ${counted(wires.size, 'qubit')}.`}
        </small>
      </p>
    </>
  );
}
