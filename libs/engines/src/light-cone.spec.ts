import { call, type Operation } from '@shotyard/circuit';
import { pauliNoise } from '@shotyard/quantum';
import { describe, expect, it } from 'vitest';
import { lightCone } from './light-cone.ts';
import { circuitOf, measure } from './testing/random-circuits.ts';
import { amplitudeDamping, depolarizing, noise } from './testing/random-noise.ts';

/** The positions of the operations that qubit 0 depends on. */
function kept(...operations: Operation[]): number[] {
  const cone = lightCone(circuitOf(3, 3, operations), { qubits: [0], bits: [] });
  return cone.map((operation) => operations.indexOf(operation));
}

describe('the light cone', () => {
  it('keeps only the noise that can reach the readout', () => {
    const cone = kept(
      noise(amplitudeDamping(0.1), 2),
      noise(amplitudeDamping(0.1), 1),
      call('cx', [1, 0]),
      noise(depolarizing(2, 0.1), 1, 2),
      noise(pauliNoise(1, []), 0),
      noise(depolarizing(1, 0.1), 0),
    );
    expect(cone).toEqual([1, 2, 5]);
  });

  it('ends at a reset, unless the qubit was measured or met another', () => {
    const reset: Operation = { kind: 'reset', qubit: 1 };
    const use = call('cx', [1, 0]);
    expect(kept(call('h', [1]), reset, use)).toEqual([1, 2]);
    expect(kept(call('h', [1]), call('cz', [1, 0]), call('t', [1]), reset, use)).toEqual([
      0, 1, 3, 4,
    ]);
    const condition = { kind: 'bits', bits: [1] } as const;
    const feedForward: Operation = { kind: 'if', condition, then: [use], otherwise: [] };
    expect(kept(call('h', [1]), measure(1), reset, feedForward)).toEqual([0, 1, 2, 3]);
  });

  it('is not widened by a barrier inside a block', () => {
    const then: Operation[] = [{ kind: 'barrier', qubits: [0, 1, 2] }, call('x', [0])];
    const condition = { kind: 'bits', bits: [1] } as const;
    expect(kept(call('h', [2]), { kind: 'if', condition, then, otherwise: [] })).toEqual([1]);
  });
});
