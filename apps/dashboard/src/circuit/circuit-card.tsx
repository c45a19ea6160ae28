import type { CircuitOutline } from '@shotyard/client';
import type { VNode } from 'preact';
import { Figure } from '../plots/figure.tsx';
import { CircuitDrawing } from './circuit-drawing.tsx';

export function CircuitCard({ outline }: { outline: CircuitOutline }): VNode {
  return (
    <Figure title="Circuit" rows={outline.operations}>
      <CircuitDrawing outline={outline} />
    </Figure>
  );
}
