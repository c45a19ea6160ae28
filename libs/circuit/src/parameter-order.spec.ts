import { expect, it } from 'vitest';
import { sortParameters } from './parameter-order.ts';

it.each([
  [['X', 'a10', 'a2', 'x', 'x[2]', 'x[10]', 'x0', 'θ[9]', 'θ[10]']],
  [['_z', 'a', '_x_2_', '_x_10_', '_x_1_0_', 'γ', '_θ_9_', '_θ_10_']],
  [['ｘ', '𝜃']],
])('sorts %j', (names) => {
  expect(sortParameters(names.toReversed())).toEqual(names);
});
