import { readFileSync } from 'node:fs';
import { parseQasm, writeQasm3 } from '@shotyard/formats';
import { expect, it } from 'vitest';
import { sampleOutputs } from './sample-outputs.ts';
import { sharedData } from './sources.ts';

const read = (name: string): string =>
  readFileSync(sharedData('openqasm3', `${name}.qasm`), 'utf8');
const certain = (outcome: number): number[] => [...new Array(outcome).fill(0), 1];

const SHOTS = 20_000;

/**
 * Runs the example as it stands, and once written and read again. By Bernstein's inequality, a right
 * sampler takes a count outside these bounds with a chance below 2 exp(-16).
 */
async function expectDistribution(text: string, probabilities: number[]): Promise<void> {
  const circuit = parseQasm(text);
  for (const each of [circuit, parseQasm(writeQasm3(circuit))]) {
    const outcomes = await sampleOutputs(each, SHOTS);
    expect(outcomes.filter((outcome) => !probabilities[outcome])).toEqual([]);
    probabilities.forEach((p, outcome) => {
      const count = outcomes.filter((seen) => seen === outcome).length;
      const bound = Math.sqrt(32 * SHOTS * p * (1 - p)) + 32 / 3;
      expect(Math.abs(count - SHOTS * p), `outcome ${outcome}`).toBeLessThan(bound);
    });
  }
}

const teleported = Math.sin(0.15) ** 2;

// The first register declared holds an outcome's lowest bits.
it.each([
  ['qft', new Array(16).fill(1 / 16)],
  ['rb', certain(0)],
  ['qpt', [0.5, 0.5]],
  ['teleport', [1 - teleported, teleported].flatMap((p) => new Array(4).fill(p / 4))],
  ['inverseqft1', certain(0)],
  ['inverseqft2', certain(0)],
  ['adder', certain(0b10000)],
  ['qec', certain(0b01_000)],
  ['rus', certain(0)],
])('runs the example %s', (name, probabilities) => expectDistribution(read(name), probabilities));

it('runs the example ipe as its text says', async () => {
  // r is |0> or |1>, the eigenstates. Turn i adds the phase 2^i theta or none, less the angle c.
  const probabilities = new Array<number>(1024).fill(0);
  function follow(theta: number, turn: number, c: number, chance: number): void {
    if (turn === 10) return void (probabilities[c] += chance);
    const one = Math.sin((2 ** turn * theta - (2 * Math.PI * c) / 1024) / 2) ** 2;
    follow(theta, turn + 1, (2 * c) % 1024, chance * (1 - one));
    follow(theta, turn + 1, (2 * (c + 1)) % 1024, chance * one);
  }
  for (const theta of [0, (3 * Math.PI) / 8]) follow(theta, 0, 0, 0.5);
  await expectDistribution(read('ipe'), probabilities);
});

it.each([
  ['gateteleport', 6, '"extern"'],
  ['scqec', 16, '"extern"'],
  ['vqe', 17, '"extern"'],
  ['t1', 13, '"extern"'],
  ['defcal', 1, '"defcal"'],
  ['alignment', 8, '"stretch"'],
  ['dd', 7, '"stretch"'],
  ['arrays', 9, '"array"'],
  ['cphase', 9, '"q" is not declared'],
  ['msd', 156, 'a subroutine, not a gate'],
  ['varteleport', 31, 'a subroutine, not a gate'],
])('refuses the example %s at line %i', (name, line, message) => {
  expect(() => parseQasm(read(name))).toThrow(
    expect.objectContaining({ line, message: expect.stringContaining(message) }),
  );
});
