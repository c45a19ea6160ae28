import { noiseSchema, parseInput } from '@shotyard/contracts';
import { add, fromRows, identity, innerProduct, scale, type Matrix } from '@shotyard/linalg';
import { describe, expect, it } from 'vitest';
import { Channel } from './channel.ts';
import { krausTraceError } from './cptp.ts';
import type { NoiseChannel } from './noise-channel.ts';
import { Pauli } from './pauli.ts';
import { readChannel } from './read-channel.ts';
import { diagonal, expectMatrix, randomKraus, toRows } from './testing/random-matrices.ts';

const FORMS = ['kraus', 'choi', 'superop', 'stinespring', 'chi', 'ptm'] as const;

function open(channel: unknown): (gateQubits: number) => NoiseChannel {
  const { gates } = parseInput(noiseSchema, { gates: [{ on: ['x'], channel }] });
  return readChannel(gates[0].channel, ['c']);
}

const read = (channel: unknown, gateQubits = 1): NoiseChannel => open(channel)(gateQubits);
const ptmOf = (noise: NoiseChannel): Matrix => Channel.fromKraus(noise.kraus()).toMatrix('ptm');
const pauliMatrix = (label: string, factor: number): Matrix =>
  scale(Pauli.fromLabel(label).toMatrix(), factor);

function inForm(type: (typeof FORMS)[number], kraus: Matrix[], decimals = 20): unknown {
  const data =
    type === 'kraus' ? kraus.map(toRows) : toRows(Channel.fromKraus(kraus).toMatrix(type));
  const round = (_: string, value: unknown) =>
    typeof value === 'number' ? Number(value.toFixed(decimals)) : value;
  return { type, data: JSON.parse(JSON.stringify(data, round)) };
}

function expectPaulis({ paulis }: NoiseChannel, expected: [number, number, number][]): void {
  expect(paulis).toEqual(
    expected.map(([x, z, p]) => ({ x, z, probability: expect.closeTo(p, 14) })),
  );
}

describe('named channels', () => {
  it.each([1, 2, 3])('depolarizes all %i qubits of a gate', (width) => {
    const forGate = open({ type: 'depolarizing', p: 0.3 });
    const shrunk = Array.from({ length: 4 ** width }, (_, i) => (i === 0 ? 1 : 0.7));
    expectMatrix(ptmOf(forGate(width)), fromRows(diagonal(shrunk)));
    expect(forGate(width)).toBe(forGate(width));
  });

  it('has no identity at the largest p', () => {
    expect(read({ type: 'depolarizing', p: 4 / 3 }).kraus()).toHaveLength(3);
    expect(read({ type: 'depolarizing', p: 1024 / 1023 }, 5).kraus()).toHaveLength(1023);
  });

  it("has the gate's first qubit rightmost in a label, and the likeliest operator first", () => {
    const noise = read({ type: 'pauli', probabilities: { ZX: 0.7, YI: 1e-30, ZZ: 0 } }, 3);
    expect(noise.numQubits).toBe(2);
    expectPaulis(noise, [
      [2, 2, 1e-30],
      [1, 2, 0.7],
    ]);
    expectMatrix(noise.kraus()[0], pauliMatrix('ZX', Math.sqrt(0.7)));
  });

  it('damps a Pauli by twice the rates of the generators that anticommute with it', () => {
    const noise = read({ type: 'pauli-lindblad', rates: { I: 9, X: 0.1, Z: 0.25 } });
    expectMatrix(ptmOf(noise), fromRows(diagonal([0, -0.5, -0.7, -0.2].map(Math.exp))));
  });

  it.each([
    [{ type: 'amplitude-damping', gamma: 0.36 }, 0.8, 0.64, 1],
    [{ type: 'amplitude-damping', gamma: 1, excitedPopulation: 0.2 }, 0, 0, 0.6],
    [{ type: 'phase-damping', lambda: 0.36 }, 0.8, 1, 0],
    [{ type: 'thermal-relaxation', t1: 2, t2: 4, time: 2 }, Math.exp(-0.5), Math.exp(-1), 1],
    [
      { type: 'thermal-relaxation', t1: 2, t2: 1, time: 2, excitedPopulation: 0.1 },
      Math.exp(-2),
      Math.exp(-1),
      0.8,
    ],
  ])('moves the Bloch vector under %j', (source, across, along, restingZ) => {
    const expected = diagonal([1, across, across, along]);
    expected[3][0] = (1 - along) * restingZ;
    expectMatrix(ptmOf(read(source)), fromRows(expected));
  });

  it('keeps weak damping, and the zeros of its two operators', () => {
    const kraus = read({ type: 'amplitude-damping', gamma: 1e-12 }).kraus();
    expect(kraus.map(({ data }) => data.filter(Boolean).length)).toEqual([2, 1]);
    expect(Math.abs(kraus[1].data[2])).toBeCloseTo(1e-6, 18);
  });
});

describe.each(FORMS)('a channel in %s form', (form) => {
  it('gets the fewest operators, the weightiest first', () => {
    const kraus = randomKraus(2, 3, 1);
    const repeated = [...kraus, ...kraus].map((operator) => scale(operator, Math.SQRT1_2));
    const noise = read(inForm(form, repeated));
    const weights = noise.kraus().map((operator) => innerProduct(operator, operator)[0]);
    expect(weights).toEqual(weights.toSorted((a, b) => b - a).slice(0, 3));
    expectMatrix(ptmOf(noise), Channel.fromKraus(kraus).toMatrix('ptm'));
    expect(noise.paulis).toBeUndefined();
    expect(noise.kraus()).toBe(noise.kraus());
  });

  it('preserves the trace to rounding when given to eight decimals', () => {
    const kraus = randomKraus(2, 3, 2);
    const noise = read(inForm(form, kraus, 8));
    expect(krausTraceError(noise.kraus())).toBeLessThan(2e-15);
    expectMatrix(ptmOf(noise), Channel.fromKraus(kraus).toMatrix('ptm'), 1e-7);
  });

  it('is known for a mixture of Paulis, though no operator is a Pauli', () => {
    const mixed = (sign: number) => add(pauliMatrix('II', 0.7), pauliMatrix('YX', 0.1 * sign));
    expectPaulis(read(inForm(form, [mixed(1), mixed(-1)])), [[3, 2, 0.02]]);
  });

  it('is no mixture of Paulis if it is a tiny rotation', () => {
    const noise = read(inForm(form, [add(identity(2), pauliMatrix('iX', 1e-10))]));
    expect(noise.paulis).toBeUndefined();
    expect(ptmOf(noise).data[2 * 11]).toBeCloseTo(2e-10, 15);
  });

  it('is refused if it loses trace', () => {
    const leaky = randomKraus(1, 2, 3).map((operator) => scale(operator, Math.sqrt(1 - 2e-6)));
    expect(() => open(inForm(form, leaky))).toThrow(/^c\.data: .*trace: .* by 0\.000002\./);
  });
});

it('knows named channels that are mixtures of Paulis', () => {
  expectPaulis(read({ type: 'phase-damping', lambda: 0.36 }), [[0, 1, 0.1]]);
  expectPaulis(read({ type: 'amplitude-damping', gamma: 0 }), []);
  const hot = read({ type: 'amplitude-damping', gamma: 0.36, excitedPopulation: 0.5 });
  expectPaulis(hot, [
    [1, 0, 0.09],
    [1, 1, 0.09],
    [0, 1, 0.01],
  ]);
});

it('reduces more operators than a channel can need', () => {
  const kraus = randomKraus(1, 7, 4);
  const noise = read(inForm('kraus', kraus));
  expect(noise.kraus()).toHaveLength(4);
  expectMatrix(ptmOf(noise), Channel.fromKraus(kraus).toMatrix('ptm'));
});

describe('refusals', () => {
  const skew = diagonal([1, 0, 0, 1]).with(0, [1, 0, 0, 0.5]);

  it.each([
    [
      { type: 'depolarizing', p: 1.5 },
      'c.p: On 1 qubit, p is at most 4/3, but 1.5 exceeds that by 0.167.',
    ],
    [{ type: 'pauli', probabilities: { X: 0.7, Z: 0.5 } }, 'exceeds 1 by 0.2.'],
    [{ type: 'pauli', probabilities: { I: 0.7, Z: 0.2 } }, 'falls short of 1 by 0.1.'],
    [{ type: 'pauli', probabilities: { X: 1e308, Z: 1e308 } }, 'more than can be computed'],
    [{ type: 'pauli', probabilities: {} }, 'c.probabilities: Expected at least one Pauli label.'],
    [
      { type: 'pauli', probabilities: { X: 0.1, ZZ: 0.1 } },
      'c.probabilities.ZZ: The first label has width 1',
    ],
    [{ type: 'pauli', probabilities: { x: 0.1 } }, 'has "x"'],
    [{ type: 'pauli', probabilities: { '': 0.1 } }, 'has width 0'],
    [{ type: 'pauli-lindblad', rates: { XXXXXX: 0.1 } }, 'A channel acts on 1 to 5 qubits'],
    [{ type: 'pauli-lindblad', rates: { X: -0.1 } }, 'rates.X: Must be at least 0, but is -0.1.'],
    [{ type: 'amplitude-damping', gamma: 1.2 }, 'gamma: Must be at most 1, but is 1.2.'],
    [{ type: 'amplitude-damping', gama: 0.1 }, 'Did you mean "gamma"?'],
    [
      { type: 'thermal-relaxation', t1: 1, t2: 2.5, time: 0 },
      'c.t2: t2 is at most 2 t1 = 2, but exceeds that by 0.5.',
    ],
    [{ type: 'ptm', data: diagonal([1, 1, -1, 1]) }, 'its Choi matrix has the eigenvalue -1.'],
    [{ type: 'ptm', data: diagonal([1, 1e308, 1e308, 1e308]) }, 'not completely positive'],
    [{ type: 'choi', data: skew }, 'differs from its adjoint by 0.5.'],
    [{ type: 'chi', data: diagonal([1, -0.5, 0, 0]) }, /eigenvalue -0\.5\..*identity by 0\.75\./],
    [
      { type: 'choi', data: diagonal([1, 1]) },
      'Expected a 4^n x 4^n matrix for n from 1 to 5 qubits, but got 2 x 2.',
    ],
    [{ type: 'choi', data: [[1]] }, 'got 1 x 1.'],
    [
      {
        type: 'stinespring',
        data: [
          [1, 0],
          [0, 1],
          [0, 0],
        ],
      },
      'got 3 x 2.',
    ],
    [
      { type: 'kraus', data: [[[1, 0], [0]]] },
      'c.data[0][1]: This row has length 1, but the first 2.',
    ],
    [
      { type: 'kraus', data: [diagonal([1, 1]), diagonal([0, 0, 0, 0])] },
      'c.data[1]: This operator has 4 rows',
    ],
    [{ type: 'kraus', data: [toRows(identity(64))] }, 'got 64 x 64.'],
    [
      {
        type: 'kraus',
        data: [
          [
            [1e200, 1e200],
            [1e200, -1e200],
          ],
        ],
      },
      'more than can be computed',
    ],
  ])('refuses case %# at once', (source, message) => {
    expect(() => open(source)).toThrow(message);
  });

  it('bounds what the channels of a job stand for, together', () => {
    const rule = { on: ['c4x'], channel: { type: 'pauli-lindblad', rates: { XXXXX: 0.1 } } };
    const parse = (count: number) => parseInput(noiseSchema, { gates: Array(count).fill(rule) });
    expect(parse(4096).gates).toHaveLength(4096);
    expect(() => parse(4097)).toThrow('gates: The channels come to more than 4194304 numbers.');
  });

  it('refuses depolarizing noise that does not suit the gate', () => {
    expect(() => read({ type: 'depolarizing', p: 1.1 }, 2)).toThrow('p is at most 16/15');
    expect(() => read({ type: 'depolarizing', p: 0.1 }, 6)).toThrow('follows a gate on 6.');
  });
});
