import { expect, it } from 'vitest';
import { evaluateAngle, parameter } from '../angle.ts';
import { customGate } from '../custom-gate.ts';
import { call } from '../standard/standard-gates.ts';
import { powered } from './powered.ts';

const { PI } = Math;

it.each([
  [0.5, 1.5],
  [6, 7 - 2 * PI],
  [PI - 1, PI],
  [-PI - 1, PI],
])('halves the principal value of the phase %d + 1', (angle, principal) => {
  const body = [call('gphase', [], [parameter(0)]), call('gphase', [], [1])];
  const [root] = powered(customGate('phases', 0, 1, body), 0.5).definition!();
  expect(evaluateAngle(root.params[0], [angle])).toBeCloseTo(principal / 2, 14);
});
