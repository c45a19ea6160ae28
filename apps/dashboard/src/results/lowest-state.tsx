import { ruleY } from '@observablehq/plot';
import type { VNode } from 'preact';
import { Curves } from '../plots/curves.tsx';
import type { ViewProps } from './view.ts';

export function LowestState({ result: { states, rounds = [] } }: ViewProps<'subspace'>): VNode {
  const occupancies = states.flatMap((state, i) =>
    state.occupancies.map((y, x) => ({ series: states.length > 1 ? `state ${i}` : '', x, y })),
  );
  const [{ bitstrings, amplitudes }] = states;
  const weights = bitstrings.map((x, i) => ({
    series: '',
    x,
    y: amplitudes[i][0] ** 2 + amplitudes[i][1] ** 2,
  }));
  const energies = rounds.flatMap((round, x) => round.energies.map((y) => ({ series: '', x, y })));
  return (
    <div class="columns">
      {weights.length > 0 && (
        <Curves
          title="Leading bitstrings of the lowest state"
          points={weights}
          x="bitstring"
          y="probability"
        />
      )}
      <div class="stack">
        <Curves
          title="Occupancies"
          points={occupancies}
          x="qubit"
          y="chance of 1"
          marks={[ruleY([0, 1], { strokeOpacity: 0.3 })]}
        />
        {energies.length > 1 && (
          <Curves title="Energy by round" points={energies} x="round" y="energy of each batch" />
        )}
      </div>
    </div>
  );
}
