import { GATE_ALIASES, sortParameters, STANDARD_GATES, standardGate } from '@shotyard/circuit';
import { maxDifference } from '@shotyard/linalg';
import { expect, it } from 'vitest';
import { runPython } from './sources.ts';

it("has each of Qiskit's standard gates, with its matrix and phase", async () => {
  const angles = [0.37, -1.21, 2.63, 4.1];
  const matrices = await runPython<Record<string, number[]>>('gate_matrices.py', angles);
  const unchecked = new Set(STANDARD_GATES.keys());
  for (const [name, data] of Object.entries(matrices)) {
    const gate = standardGate(GATE_ALIASES.get(name) ?? name);
    const matrix = gate.matrix!(angles.slice(0, gate.numParams));
    expect(matrix.data.length, name).toBe(data.length);
    expect(maxDifference(matrix, { ...matrix, data: Float64Array.from(data) }), name).toBeLessThan(
      1e-14,
    );
    unchecked.delete(gate.name);
  }
  expect([...unchecked]).toEqual(['u0']);
});

it('orders parameters as Qiskit does, before and after export', async () => {
  const orders = await runPython<string[][]>('parameter_order.py', {
    scalars: ['a10', 'a2', 'B', '_z', 'w0', 'wa', 'γ', 'ω'],
    vectors: ['w', 'w_1', 'θ', 'β'],
  });
  expect(orders.map(({ length }) => length)).toEqual([56, 56]);
  for (const order of orders) expect(sortParameters(order.toReversed())).toEqual(order);
});
