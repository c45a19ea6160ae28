import { readFileSync } from 'node:fs';
import { call, type Circuit } from '@shotyard/circuit';
import { buildAddon, mps, statevector, type MpsOptions, type Quote } from '@shotyard/engines';
import { parseQasm } from '@shotyard/formats';
import { RandomStream } from '@shotyard/linalg';
import type { PauliString } from '@shotyard/quantum';
import { describe, expect, it } from 'vitest';
import { runPython, sharedData } from './sources.ts';

await buildAddon();

type Gates = [name: string, qubits: number[], params: number[]][];

const range = (count: number): number[] => [...Array(count).keys()];
const row = () => ({ values: new Float64Array(), random: new RandomStream(1) });

async function evaluate(
  numQubits: number,
  gates: Gates,
  terms: PauliString[],
  options: MpsOptions,
) {
  const operations = gates.map(([name, qubits, params]) => call(name, qubits, params));
  const [{ values, truncation }] = await mps.expectations({
    circuit: { numQubits, numBits: 0, registers: [], parameters: [], operations },
    observables: terms.map((term) => ({ terms: [{ ...term, coefficient: 1 }] })),
    rows: [{ ...row(), observables: range(terms.length) }],
    options,
    threads: 2,
  });
  const errorFrom = (expected: number[]) =>
    Math.max(...expected.map((value, i) => Math.abs(value - values[i])));
  return { errorFrom, ...truncation! };
}

describe('a disordered Ising chain of 100 qubits', () => {
  const WIDTH = 100;
  const pairs = range(WIDTH - 1).sort((a, b) => (a % 2) - (b % 2));
  const terms = pairs.map((q) => ({ letters: 'ZZ', qubits: [q, q + 1] }));

  function trotter(steps: number): Gates {
    const random = new RandomStream(steps);
    const angle = () => [0.2 + 0.4 * random.uniform()];
    return range(steps).flatMap((): Gates => [
      ...range(WIDTH).map((q): Gates[0] => ['rx', [q], angle()]),
      ...pairs.map((q): Gates[0] => ['rzz', [q, q + 1], angle()]),
    ]);
  }

  /**
   * By Jordan and Wigner, X_q and Z_q Z_q+1 are i g_a g_a+1 for a = 2q and 2q + 1, so each gate
   * rotates two Majorana operators into each other. At first only each Z_q Z_q+1 has a value, 1.
   */
  function freeFermions(gates: Gates): number[] {
    const modes = range(2 * WIDTH).map((a) => range(2 * WIDTH).map((b) => Number(a === b)));
    for (const [name, [q], [angle]] of gates) {
      const a = 2 * q + Number(name === 'rzz');
      const [x, y, c, s] = [modes[a], modes[a + 1], Math.cos(angle), Math.sin(angle)];
      modes[a] = x.map((part, b) => c * part + s * y[b]);
      modes[a + 1] = y.map((part, b) => c * part - s * x[b]);
    }
    return pairs.map((q) => {
      const [x, y] = [modes[2 * q + 1], modes[2 * q + 2]];
      return pairs.reduce(
        (sum, p) => sum + x[2 * p + 1] * y[2 * p + 2] - x[2 * p + 2] * y[2 * p + 1],
        0,
      );
    });
  }

  it('has the values of free fermions when nothing is dropped', async () => {
    const gates = trotter(8);
    const found = await evaluate(WIDTH, gates, terms, {});
    expect(found.discardedWeight).toBe(0);
    expect(found.errorFrom(freeFermions(gates))).toBeLessThan(1e-11);
  });

  it('comes closer to them as the bond grows, within its bound', async () => {
    const gates = trotter(20);
    const expected = freeFermions(gates);
    let previous = 1;
    for (const maxBondDimension of [16, 32, 64]) {
      const found = await evaluate(WIDTH, gates, terms, { maxBondDimension });
      const error = found.errorFrom(expected);
      expect(found.largestBond).toBe(maxBondDimension);
      expect(error).toBeLessThan(2 * Math.sqrt(20 * pairs.length * found.discardedWeight));
      expect(error).toBeLessThan(previous / 10);
      previous = error;
    }
  });
});

it("agrees with Aer's matrix product states on 50 qubits, with gates that reach past neighbours", async () => {
  const random = new RandomStream(2);
  const angles = (count: number) => range(count).map(() => 0.5 + 2 * random.uniform());
  const gates = range(2).flatMap((layer): Gates => [
    ...range(50).map((q): Gates[0] => ['u', [q], angles(3)]),
    ...range(49).map((q): Gates[0] => ['rzz', [q + 1, q], angles(1)]),
    ...range(5).map((i): Gates[0] => [
      layer ? 'ccx' : 'cswap',
      [9 * i + 6, 9 * i + layer, 9 * i + 3],
      [],
    ]),
  ]);
  const terms = range(22).map((i) => ({
    letters: range(3)
      .map(() => 'XYZ'[random.integer(3)])
      .join(''),
    qubits: [2 * i, 2 * i + 1, 2 * i + 2 + random.integer(3)],
  }));
  const expected = await runPython<number[]>('mps_values.py', { numQubits: 50, gates, terms });
  expect(Math.max(...expected.map(Math.abs))).toBeGreaterThan(0.1);
  expect((await evaluate(50, gates, terms, {})).errorFrom(expected)).toBeLessThan(1e-10);
});

describe('the large circuits of QASMBench', () => {
  const SHOTS = 10_000;
  const read = (name: string) => readFileSync(sharedData('qasmbench', name), 'utf8');
  const known = JSON.parse(read('computed_distributions.json'));
  const widths = {
    adder: [28, 64, 118],
    wstate: [36, 76, 118],
    ising: [34, 66, 420],
    ghz: [78, 127],
    ghz_state: [255],
    cat: [35, 260],
    bv: [30, 70, 140],
  };
  const names = Object.entries(widths).flatMap(([kind, own]) => own.map((n) => `${kind}_n${n}`));

  /** Each shot as its registers, in order of declaration. */
  async function sample(circuit: Circuit): Promise<string[][]> {
    const rows = [{ ...row(), shots: SHOTS }];
    const [{ data, numBits, truncation }] = await mps.sample({
      circuit,
      rows,
      options: {},
      threads: 1,
    });
    expect(truncation?.discardedWeight).toBe(0);
    const stride = Math.ceil(numBits / 8);
    const layout = circuit.registers.map(({ start, size }) =>
      range(size).map((i) => start + size - 1 - i),
    );
    return range(SHOTS).map((shot) =>
      layout.map((bits) =>
        bits.map((bit) => (data[shot * stride + (bit >> 3)] >> (bit & 7)) & 1).join(''),
      ),
    );
  }

  /** Within 5.5 standard deviations, which is exact where the chance is 0 or 1. */
  function expectCount(count: number, chance: number, what: string) {
    const spread = Math.sqrt(Math.max(SHOTS * chance * (1 - chance), 0));
    expect(Math.abs(count - SHOTS * chance), what).toBeLessThan(5.5 * spread + 0.5);
  }

  /** The Ising circuits have no published distribution, but each qubit's light cone is narrow. */
  async function fromLightCones(circuit: Circuit) {
    const qubits = range(circuit.numQubits);
    const answers = await statevector.expectations({
      circuit,
      observables: qubits.map((q) => ({ terms: [{ letters: 'Z', qubits: [q], coefficient: 1 }] })),
      rows: qubits.map((q) => ({ ...row(), observables: [q] })),
      options: { precision: 'double' },
      threads: 1,
    });
    const meas = answers.map(({ values }) => (1 - values[0]) / 2);
    return { probabilities: {}, p_one: { c: qubits.map(() => 0), meas } };
  }

  it.each(names)('%s is exact, and has its known distribution', async (name) => {
    const circuit = parseQasm(read(`large/${name}.qasm`));
    const quote = mps.quote({ kind: 'sample', circuit, shots: SHOTS }, {}) as Quote;
    expect(quote.approximate).toBeUndefined();
    expect(quote.seconds).toBeLessThan(2);
    const shots = await sample(circuit);
    const { probabilities, p_one, complete } =
      known[`large/${name}.qasm`] ?? (await fromLightCones(circuit));
    const keys = shots.map((registers) => registers.join(' '));
    if (complete) expect(keys.filter((key) => !(key in probabilities))).toEqual([]);
    for (const [key, chance] of Object.entries<number>(probabilities)) {
      expectCount(keys.filter((other) => other === key).length, chance, key);
    }
    circuit.registers.forEach((register, r) => {
      p_one[register.name].forEach((chance: number, bit: number) => {
        expectCount(
          shots.filter((own) => own[r].at(-1 - bit) === '1').length,
          chance,
          `bit ${bit}`,
        );
      });
    });
  });
});
