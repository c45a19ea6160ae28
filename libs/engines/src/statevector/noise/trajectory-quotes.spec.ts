import { call, type Circuit, type Operation } from '@shotyard/circuit';
import { RandomStream } from '@shotyard/linalg';
import { describe, expect, it } from 'vitest';
import type { Quote } from '../../backend.ts';
import { circuitOf, measure, range } from '../../testing/random-circuits.ts';
import { depolarizing, noise } from '../../testing/random-noise.ts';
import { quote } from '../quote.ts';
import { distinctTrajectories } from './trajectory-count.ts';

function brickwork(numQubits: number, p: number): Circuit {
  const channels = [depolarizing(1, p), depolarizing(2, p)];
  const operations = range(20)
    .flatMap((layer) => [
      ...range(numQubits).map((qubit) => call('u', [qubit], [1, 2, 3])),
      ...range(numQubits - 1).flatMap((i) => ((i + layer) % 2 ? [] : [call('cx', [i, i + 1])])),
    ])
    .flatMap((gate): Operation[] => [
      gate,
      noise(channels[gate.qubits.length - 1], ...gate.qubits),
    ]);
  return circuitOf(numQubits, numQubits, [
    ...operations,
    ...range(numQubits).map((i) => measure(i)),
  ]);
}

const forShots = (circuit: Circuit, shots = 4000): Quote =>
  quote({ kind: 'sample', circuit, shots }, 'double') as Quote;

describe('a quote for a noisy circuit', () => {
  it('refuses exact values only where noise is in the light cone', () => {
    const circuit = circuitOf(2, 0, [call('cx', [0, 1]), noise(depolarizing(1, 0.1), 1)]);
    const [clean, noisy] = range(2).map((qubit) => {
      const observables = [{ terms: [{ letters: 'Z', qubits: [qubit], coefficient: 1 }] }];
      return quote({ kind: 'expectations', circuit, observables }, 'double');
    });
    expect(clean).toHaveProperty('seconds');
    expect(noisy).toEqual({ refused: expect.stringMatching(/density-matrix.*precision above 0/) });
  });

  it('grows with the errors that the shots will meet', () => {
    const [rare, some, many] = [1e-5, 1e-4, 0.1].map((p) => forShots(brickwork(20, p)).seconds);
    expect(some / rare).toBeGreaterThan(5);
    expect(many / forShots(brickwork(20, 0.1), 1).seconds).toBeGreaterThan(2000);
  });

  it('splits shots, but not so far that shards mostly repeat the work without errors', () => {
    expect(forShots(brickwork(18, 1e-3)).splitShots).toBe(true);
    const { mostParts, seconds } = forShots(brickwork(26, 1e-4));
    expect(seconds / mostParts).toBeGreaterThan(2);
    expect(forShots(brickwork(26, 1e-12)).splitShots).toBe(false);
    expect(forShots(brickwork(26, 0.05)).splitShots).toBe(true);
  });

  it('counts the copies that wait, and stays a number at any width', () => {
    expect(forShots(brickwork(22, 1e-3)).memoryBytes).toBeGreaterThan(12 * 2 ** 26);
    expect(forShots(brickwork(1100, 1e-3))).toMatchObject({ seconds: Infinity });
  });

  it.each([
    [3, 0.3],
    [60, 0.005],
    [60, 0.05],
    [200, 0.2],
  ])('counts the distinct histories of %i sites that fail with chance %d', (sites, chance) => {
    const random = new RandomStream(sites);
    const outcome = (): number => (random.uniform() < chance ? 1 + random.integer(3) : 0);
    const seen = new Set(range(2000).map(() => range(sites).map(outcome).join('')));
    const exposure = { sites, events: sites * chance, outcomes: 3 * sites };
    expect(Math.abs(distinctTrajectories(exposure, 2000) / seen.size - 1)).toBeLessThan(0.12);
  });
});
