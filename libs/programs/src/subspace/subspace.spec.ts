import { hermitianEigensystem, RandomStream, zeros } from '@shotyard/linalg';
import { describe, expect, it } from 'vitest';
import { deviceBackend } from '../devices/device-backend.ts';
import { emulatedDevice } from '../devices/emulated-device.ts';
import { qasm, readArray, refusalOf, runJob, type Setting } from '../testing/run-job.ts';
import type { SubspaceResult } from './schema.ts';

type Term = [string, number[], number | [number, number]];

const job = (input: object, rest = {}): object => ({ program: 'subspace', input, ...rest });
const run = async (input: object, rest = {}, setting?: Setting): Promise<SubspaceResult> =>
  (await runJob<SubspaceResult>(job(input, rest), setting)).result;
const text = (value: number, width: number): string => value.toString(2).padStart(width, '0');
const ones = (bits: string): number => bits.replaceAll('0', '').length;
const all = (width: number): string[] =>
  Array.from({ length: 2 ** width }, (_, i) => text(i, width));
const near = (values: number[]): unknown[] => values.map((value) => expect.closeTo(value, 9));
const floats = (npz: Buffer, name: string): number[] => [
  ...new Float64Array(Uint8Array.from(readArray(npz, name).bytes).buffer),
];

/** On 01 and 10 it is [[3, 4], [4, -3]], whatever the other qubits are. */
const PAIR: Term[] = [
  ['XX', [0, 1], 2],
  ['YY', [0, 1], 2],
  ['Z', [1], 3],
];
const hamiltonian = { terms: PAIR };
/** `{"XX":2,"YY":2,"ZI":3}`, from the xz command. */
const PAIR_XZ =
  '/Td6WFoAAATm1rRGAgAhARYAAAB0L+WjAQAVeyJYWCI6MiwiWVkiOjIsIlpJIjozfQAAAB0JN36TJv4UAAEuFlYJVd8ftvN9AQAAAAAEWVo=';

describe('the subspace', () => {
  it('is the same from a list in any order, a text, counts and half-strings', async () => {
    const terms = [...PAIR, ['XZ', [2, 0], 0.7], ['1', [2], 0.3]];
    const sources = [
      { bitstrings: ['001', '010', '101', '110'] },
      { bitstrings: ['110', '0 01', '101', '110', '010'] },
      { bitstrings: '101\r\n001\r\n\r\n110\r\n010\r\n' },
      { bitstrings: { '101': 7, '110': 1, '001': 0.5, '010': 2 } },
      { alpha: ['10', '01', '10'], beta: ['1', '0'] },
    ];
    const [first, ...others] = await Promise.all(
      sources.map((source) => runJob<SubspaceResult>(job({ hamiltonian: { terms }, ...source }))),
    );
    expect(readArray(first.npz, 'bitstrings').bytes).toEqual([1, 2, 5, 6]);
    for (const other of others) expect([other.json, other.npz]).toEqual([first.json, first.npz]);
  });

  it('may be wider than 64 bits, with the sign of the modes in between', async () => {
    const terms = [
      ['+-', [130, 3], 2],
      ['+-', [3, 130], 2],
      ['1', [130], 3],
    ];
    const filled = (...modes: number[]): string =>
      Array.from({ length: 131 }, (_, i) => Number(modes.includes(130 - i))).join('');
    const bitstrings = [filled(70, 3), filled(70, 130)];
    const { energies, states } = await run({
      hamiltonian: { 'operator-type': 'fermi', terms },
      bitstrings,
    });
    expect(energies).toEqual(near([-1]));
    expect(states[0].bitstrings).toEqual(bitstrings);
    expect(states[0].amplitudes.flat()).toEqual(near([2 / Math.sqrt(5), 0, 1 / Math.sqrt(5), 0]));
    expect([3, 70, 130, 4].map((i) => states[0].occupancies[i])).toEqual(near([0.8, 1, 0.2, 0]));
  });

  it('gives complex vectors and the matrix, row by row', async () => {
    const terms = [
      ['+', [0], [0, 2]],
      ['-', [0], [0, -2]],
      ['1', [0], 3],
    ];
    const input = { hamiltonian: { terms }, bitstrings: ['1', '0'], eigenvalues: 2 };
    const { result, npz } = await runJob<SubspaceResult>(job(input));
    expect(result.energies).toEqual(near([-1, 4]));
    expect(floats(npz, 'vectors')).toEqual(
      near([2, 0, 0, -1, 0, -1, 2, 0].map((x) => x / Math.sqrt(5))),
    );
    const [data, columns, starts] = [
      floats(npz, 'matrix_data'),
      ...['matrix_indices', 'matrix_indptr'].map((name) =>
        readArray(npz, name).bytes.filter((_, i) => i % 8 === 0),
      ),
    ];
    const dense = zeros(2);
    columns.forEach((column, at) =>
      dense.data.set(data.slice(2 * at, 2 * at + 2), 2 * (column + (at < starts[1] ? 0 : 2))),
    );
    expect([...dense.data]).toEqual(near([0, 0, 0, -2, 0, 2, 3, 0]));
    expect([...hermitianEigensystem(dense).values]).toEqual(near(result.energies));
    const without = await runJob(job({ ...input, matrix: false }));
    expect(without.npz.includes('matrix_data')).toBe(false);
  });

  it('takes a Hamiltonian in xz, and one that is Hermitian only as a whole', async () => {
    const bitstrings = ['01', '10'];
    expect((await run({ hamiltonian: { xz: PAIR_XZ }, bitstrings })).energies).toEqual(near([-5]));
    const terms = [
      ['+', [0], 1],
      ['X', [0], 0.5],
      ['Y', [0], [0, 0.5]],
    ];
    expect((await run({ hamiltonian: { terms }, bitstrings: ['0', '1'] })).energies).toEqual(
      near([-1]),
    );
  });

  it('fails if the eigensolver does not converge', async () => {
    const terms = [...Array(8).keys()].flatMap((i) => [
      ['X', [i], 1 + i / 7],
      ['ZZ', [i, (i + 1) % 8], 1],
    ]);
    const failing = run({ hamiltonian: { terms }, bitstrings: all(8), maxIterations: 2 });
    await expect(failing).rejects.toMatchObject({ code: 'not-converged' });
  });

  const bitstrings = ['01', '10'];
  const cut = Buffer.from(PAIR_XZ, 'base64').subarray(0, -20).toString('base64');
  it.each<[string, object, string]>([
    ['.bitstrings[1]', { bitstrings: ['01', '1', '10'] }, 'has 1 bits, but the first has 2'],
    ['.bitstrings[1]', { bitstrings: ['01', '110'] }, 'has 3 bits'],
    ['.bitstrings[0]', { bitstrings: ['0x'] }, 'has "x"'],
    ['.bitstrings', { bitstrings: {} }, 'no bitstring'],
    ['.bitstrings', { hamiltonian: 'ZZZ', bitstrings }, "Hamiltonian's width is 3"],
    ['.beta[1]', { alpha: ['0'], beta: ['0', '11'] }, 'has 2 bits'],
    ['.hamiltonian.terms[0][1][1]', { bitstrings: ['0'] }, 'no qubit 1'],
    [
      '.hamiltonian.terms[3]',
      { hamiltonian: { terms: [...PAIR, ['+-', [0, 1], 1]] }, bitstrings },
      'not Hermitian',
    ],
    ['.hamiltonian.ZI', { hamiltonian: { XX: 1, ZI: [1, 1] }, bitstrings }, 'not Hermitian'],
    ['.hamiltonian.xz', { hamiltonian: { xz: 'AAAA' }, bitstrings }, 'not an xz file'],
    ['.hamiltonian.xz', { hamiltonian: { xz: cut }, bitstrings }, 'truncated or damaged'],
    ['.eigenvalues', { bitstrings: ['01', '01'], eigenvalues: 2 }, 'dimension 1'],
    ['.particles', { bitstrings, particles: 2 }, 'No bitstring has'],
    ['.particles.beta', { bitstrings, particles: { alpha: 1, beta: 2 } }, 'only 1 orbitals'],
    ['.recovery', { bitstrings, recovery: {} }, 'needs "particles"'],
    ['.job', { bitstrings, job: 'a' }, 'already given'],
    ['.job', { job: 'a' }, 'There is no job "a"'],
    ['.circuit', { hamiltonian: 'ZZ', circuit: qasm(3, ''), shots: 1 }, 'have 3 bits'],
    ['', {}, 'Give "bitstrings"'],
  ])('refuses a bad input%s', (path, input, message) => {
    const expected = { path: `input${path}`, message: expect.stringContaining(message) };
    expect(refusalOf(job({ hamiltonian, ...input }))).toMatchObject(expected);
  });
});

describe('samples', () => {
  const circuit = qasm(3, 'ry(1.1) q[0]; x q[1]; cx q[0], q[1]; x q[2];');

  it('come from a circuit on a device, whose errors post-selection removes', async () => {
    const device = emulatedDevice({ noise: {} });
    const backends = [deviceBackend('lab', device.description, (runs) => device.run(runs))];
    const input = { hamiltonian, circuit, shots: 2000 };
    const raw = await run(input, { backend: 'lab' }, { backends });
    const kept = await run({ ...input, particles: 2 }, { backend: 'lab' }, { backends });
    expect(raw.dimension).toBeGreaterThan(kept.dimension);
    expect(kept.energies).toEqual(near([-5]));
    expect(kept.states[0].bitstrings.slice(0, 2)).toEqual(['110', '101']);
    expect(kept.keptShare).toBeGreaterThan(0.8);
    expect(kept.keptShare).toBeLessThan(1);
  });

  const measured = (gate: string): string =>
    qasm(
      3,
      `bit[1] flag; bit[2] c; ${gate} flag[0] = measure q[2]; c[0] = measure q[0]; c[1] = measure q[1];`,
    );

  it('come from one register, pooled over parameter values', async () => {
    const swept = measured('input float t; x q[2]; x q[1]; rx(t) q[0]; cx q[0], q[1];');
    const parameters = { t: [0, Math.PI] };
    const result = await run({ hamiltonian, circuit: swept, parameters, shots: 5, register: 'c' });
    expect(result).toMatchObject({ dimension: 2, energies: near([-5]) });
  });

  it('come from an earlier sampler job', async () => {
    const pubs = [
      { circuit: measured('x q[0];'), shots: 30 },
      { circuit: measured('x q[1]; x q[2];'), shots: 10 },
    ];
    const json = Buffer.from((await runJob({ program: 'sampler', input: { pubs } })).json);
    const standing = { program: 'sampler', status: 'completed' };
    const read = async (id: string) => (id === 'a' ? { standing, json } : {});
    const from = (input: object) =>
      run({ hamiltonian, job: 'a', ...input }, {}, { earlierJobs: { read } });
    expect((await from({ register: 'c' })).energies).toEqual(near([-5]));
    expect((await from({ pub: 1 })).states[0].bitstrings).toEqual(['101']);
    expect((await from({ particles: 1 })).keptShare).toBe(0.75);
    await expect(from({ register: 'flag' })).rejects.toThrow('no qubit 1');
    await expect(from({ hamiltonian: 'ZZ' })).rejects.toThrow('have 3 bits');
    await expect(from({ job: 'b' })).rejects.toMatchObject({ code: 'job-missing' });
    const standings = new Map([['a', { ...standing, status: 'running' }]]);
    expect(
      refusalOf(job({ hamiltonian, job: 'a' }), { earlierJobs: { standings } })?.message,
    ).toContain('no result');
  });
});

describe('configuration recovery', () => {
  const SITES = 6;
  /** A tilted Hubbard chain, with unlike numbers of the two spins. */
  const terms = [...Array(SITES).keys()].flatMap((site): Term[] => [
    ['11', [site, SITES + site], 1.5],
    ...[site, SITES + site].flatMap((mode): Term[] => {
      const hops: Term[] = [
        ['+-', [mode, mode + 1], -1],
        ['+-', [mode + 1, mode], -1],
      ];
      return [['1', [mode], 0.6 * site], ...(site + 1 < SITES ? hops : [])];
    }),
  ]);
  const hubbard = { 'operator-type': 'fermi', terms };
  const particles = { alpha: 3, beta: 2 };

  it('comes closer to the exact energy than post-selection, in batches too', async () => {
    const [alpha, beta] = [3, 2].map((count) => all(SITES).filter((bits) => ones(bits) === count));
    const exact = await run({ hamiltonian: hubbard, alpha, beta, amplitudes: 300 });
    const [{ bitstrings: basis, amplitudes }] = exact.states;
    const random = new RandomStream(5);
    const bitstrings = Array.from({ length: 400 }, () => {
      let left = random.uniform();
      const drawn = basis.find((_, i) => (left -= amplitudes[i][0] ** 2) < 0)!;
      return [...drawn].map((bit) => Number(bit) ^ Number(random.uniform() < 0.2)).join('');
    });
    const input = { hamiltonian: hubbard, bitstrings, particles };
    const errorOf = ({ energies }: SubspaceResult): number => energies[0] - exact.energies[0];

    const selected = await run(input);
    const recovered = await run({ ...input, recovery: { rounds: 2 } });
    expect(recovered.rounds![0].energies).toEqual(near(selected.energies));
    expect(errorOf(recovered)).toBeGreaterThan(0);
    expect(errorOf(recovered)).toBeLessThan(errorOf(selected) / 3);

    const batches = { count: 3, size: 8 };
    const batched = await runJob<SubspaceResult>(
      job({ ...input, recovery: { rounds: 2 }, batches, product: true }),
    );
    const energies = batched.result.rounds!.map((round) => round.energies);
    expect(batched.shards).toBe(1 + 3 * 3 + 1);
    expect(new Set(energies[0]).size).toBe(3);
    expect(batched.result.energies).toEqual(near([Math.min(...energies.flat())]));
    expect(batched.result.energies[0]).toBeLessThan(Math.min(...energies[0]));
    for (const { states } of [recovered, batched.result]) {
      const sum = (from: number): number =>
        states[0].occupancies.slice(from, from + SITES).reduce((a, b) => a + b);
      expect([sum(0), sum(SITES)]).toEqual(near([3, 2]));
    }
  });

  it('flips the bits that disagree with the occupancies', async () => {
    const extra = [...Array(11).keys()].map((bit) => text(1 | (2 << bit), 12));
    const input = {
      hamiltonian: { terms: [['1', [0], -1]] },
      particles: 1,
      recovery: { rounds: 1 },
    };
    const { rounds } = await run({ ...input, bitstrings: [text(1, 12), ...extra] });
    expect(rounds!.map(({ dimensions }) => dimensions)).toEqual([[1], [1]]);
    expect(await run({ ...input, bitstrings: extra })).toMatchObject({
      keptShare: 0,
      energies: near([-1]),
    });
  });
});
