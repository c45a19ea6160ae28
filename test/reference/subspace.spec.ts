import { readFileSync } from 'node:fs';
import { RandomStream } from '@shotyard/linalg';
import { expect, it } from 'vitest';
import type { SubspaceResult } from '../../libs/programs/src/subspace/schema.ts';
import { open } from '../../libs/programs/src/testing/run-job.ts';
import { sharedData } from './sources.ts';

const pathOf = (name: string): string => sharedData('hamiltonians/fulqrum', name);

/** The job is read just once, since the largest file takes seconds. */
async function diagonalize(name: string, input: object): Promise<SubspaceResult> {
  const file = readFileSync(pathOf(name));
  const hamiltonian = name.endsWith('.xz')
    ? { xz: file.toString('base64') }
    : JSON.parse(String(file));
  const job = open({ program: 'subspace', input: { hamiltonian, matrix: false, ...input } });
  const [{ task }] = job.plan();
  const partial = await job.run(task, { stage: 1, index: 0 }, 1);
  const reduction = await job.reduce([[{ task, partial }]]);
  if (!('files' in reduction)) throw new Error('The job has a second stage.');
  return JSON.parse(String(Buffer.concat(reduction.files.json)));
}

const every = (width: number): string[] =>
  Array.from({ length: 2 ** width }, (_, i) => i.toString(2).padStart(width, '0'));

it.each([
  ['h2.json', 2, 1, -1.857275030202, '0101'],
  ['lih.json', 6, 2, -7.875652564927877, '000011000011'],
  ['h2o.json', 7, 5, -84.20635059311753, '00111110011111'],
])('finds the published energy of %s', async (name, orbitals, electrons, energy, leading) => {
  const particles = { alpha: electrons, beta: electrons };
  const found = await diagonalize(name, {
    alpha: every(orbitals),
    beta: every(orbitals),
    particles,
  });
  expect(Math.abs(found.energies[0] - energy)).toBeLessThan(1e-9);
  expect(found.states[0].bitstrings[0]).toBe(leading);
});

it("finds LiH's published amplitudes in the full space, from format 1.1 in xz", async () => {
  const rows = readFileSync(pathOf('lih_ground_state.csv'), 'utf8').trim().split('\n').slice(1);
  const input = { bitstrings: every(12), amplitudes: 70, tolerance: 1e-11 };
  const { energies, states } = await diagonalize('lih_format_1_1.json.xz', input);
  const [{ bitstrings, amplitudes }] = states;
  expect(Math.abs(energies[0] + 7.875652564927877)).toBeLessThan(1e-9);
  expect(rows).toHaveLength(69);
  for (const [bits, amplitude] of rows.map((row) => row.split(','))) {
    expect(amplitudes[bitstrings.indexOf(bits)]).toEqual([expect.closeTo(Number(amplitude), 9), 0]);
  }
  expect(amplitudes[69][0]).toBeCloseTo(0, 9);
});

/** The state with the lowest 8 of 24 orbitals filled for each spin, after up to three random hops. */
function sampleExcitations(shots: number): string[] {
  const random = new RandomStream(48);
  return Array.from({ length: shots }, () => {
    const bits = Array.from({ length: 48 }, (_, mode) => Number(mode % 24 < 8));
    for (let hops = random.integer(4); hops > 0; hops--) {
      const first = 24 * random.integer(2);
      const [from, to] = [first + random.integer(8), first + 8 + random.integer(16)];
      [bits[from], bits[to]] = [bits[to], bits[from]];
    }
    return bits.reverse().join('');
  });
}

/**
 * From `oracles/fulqrum_energies.py` with Fulqrum 0.4.5, for the bitstrings below. They are recorded
 * because Fulqrum has no wheels, and takes minutes to compile.
 */
const FULQRUM_ENERGIES = [-44.05021531612205, -43.52245076075415, -43.51266792672897];

it('agrees with Fulqrum on a sampled subspace of the 48-qubit file', async () => {
  const bitstrings = sampleExcitations(800);
  const found = await diagonalize('ch4_dimer_jw.json.xz', { bitstrings, eigenvalues: 3 });
  expect(found.dimension).toBe(new Set(bitstrings).size);
  expect(found.energies).toEqual(FULQRUM_ENERGIES.map((energy) => expect.closeTo(energy, 9)));
});
