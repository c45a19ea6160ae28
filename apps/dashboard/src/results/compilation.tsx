import type { VNode } from 'preact';
import { Card, Scroll } from '../parts/layout.tsx';
import { shortened } from '../parts/text.tsx';
import type { ViewProps } from './view.ts';

export function Compilation({ result }: ViewProps<'compile'>): VNode | null {
  if (!('circuit' in result)) return null;
  return (
    <Card title="Compiled circuit">
      <Scroll label="OpenQASM">
        <pre>{shortened(result.circuit, 100_000)}</pre>
      </Scroll>
    </Card>
  );
}
