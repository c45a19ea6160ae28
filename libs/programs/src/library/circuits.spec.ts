import { customGate, gateMatrix, type Circuit, type GateCall } from '@shotyard/circuit';
import type { LibraryCall } from '@shotyard/contracts';
import { stabilizer, statevector } from '@shotyard/engines';
import { writeQasm3 } from '@shotyard/formats';
import {
  RandomStream,
  add,
  entry,
  fromRows,
  identity,
  innerProduct,
  kronecker,
  maxDifference,
  multiply,
  scale,
  type Complex,
  type Matrix,
} from '@shotyard/linalg';
import { describe, expect, it } from 'vitest';
import { deviceBackend } from '../devices/device-backend.ts';
import { emulatedDevice } from '../devices/emulated-device.ts';
import type { SamplerResult } from '../sampler/schema.ts';
import { refusalOf, runJob, type Setting } from '../testing/run-job.ts';
import { readInlineCircuit } from './read-inline-circuit.ts';

const build = (keys: LibraryCall): Circuit => readInlineCircuit(keys, []).circuit;
const hamiltonian = { XYI: 0.7, IZZ: -0.5, YIX: 0.4, IIY: 0.9, ZII: 0.3, III: 0.6 };
const evolution = (keys: object): LibraryCall => {
  return { library: 'time-evolution', width: 3, hamiltonian, time: 0.8, ...keys };
};
const preparation = (width: number, state: unknown, normalize = false): LibraryCall => {
  return { library: 'state-preparation', width, state, normalize };
};

function unitaryOf(keys: LibraryCall, values: number[] = []): Matrix {
  const { numQubits, operations } = build(keys);
  return gateMatrix(customGate('all', numQubits, values.length, operations as GateCall[]), values);
}

async function countsOf(
  pub: object,
  job: object = {},
  setting?: Setting,
): Promise<Record<string, number>> {
  const whole = { program: 'sampler', input: { pubs: [pub], shots: 2000 }, ...job };
  return (await runJob<SamplerResult>(whole, setting)).result.pubs[0].counts[0];
}

describe('time-evolution', () => {
  // prettier-ignore
  const paulis: Record<string, Complex[][]> = {
    I: [[1, 0], [0, 1]], X: [[0, 1], [1, 0]], Y: [[0, [0, -1]], [[0, 1], 0]], Z: [[1, 0], [0, -1]],
  };
  const exponent = Object.entries(hamiltonian)
    .map(([label, weight]) =>
      scale([...label].map((letter) => fromRows(paulis[letter])).reduce(kronecker), [0, -weight]),
    )
    .reduce(add);

  /** The Taylor series, by Horner's rule. */
  function exactAt(time: number): Matrix {
    let sum = identity(8);
    for (let n = 60; n > 0; n--) sum = add(identity(8), scale(multiply(exponent, sum), time / n));
    return sum;
  }

  // Order 8 needs a longer time: at 0.8, four steps leave nothing but rounding.
  it.each([
    [1, 32, 0.8],
    [2, 8, 0.8],
    [4, 4, 0.8],
    [6, 2, 0.8],
    [8, 4, 3],
  ])('of order %d has an error that falls as that power of the steps', (order, steps, time) => {
    const error = (steps: number): number =>
      maxDifference(unitaryOf(evolution({ order, steps, time })), exactAt(time));
    expect(Math.abs(Math.log2(error(steps) / error(2 * steps)) - order)).toBeLessThan(0.3);
  });

  it('is the same with a free time, and with its labels in another order', () => {
    const reversed = Object.fromEntries(Object.entries(hamiltonian).reverse());
    const free = unitaryOf(evolution({ time: 't', hamiltonian: reversed }), [0.8]);
    expect(maxDifference(free, unitaryOf(evolution({})))).toBeLessThan(1e-14);
  });

  it('starts from its initial state', () => {
    const [plain, started] = [{}, { initial: '011' }].map((keys) => unitaryOf(evolution(keys)));
    for (let row = 0; row < 8; row++) {
      expect(entry(started, row, 0)).toEqual(
        entry(plain, row, 3).map((x) => expect.closeTo(x, 12)),
      );
    }
  });
});

describe('state-preparation', () => {
  it.each([1, 2, 3, 4, 5, 7, 16])('gives random states of %d terms, in both forms', (terms) => {
    const random = new RandomStream(terms);
    for (let repeat = 0; repeat < 3; repeat++) {
      const vector = new Array<Complex>(16).fill(0);
      const map: Record<string, Complex> = {};
      while (Object.keys(map).length < terms) {
        const index = random.integer(16);
        vector[index] = [random.uniform() - 0.5, random.uniform() - 0.5];
        map[index.toString(2).padStart(4, '0')] = vector[index];
      }
      const wanted = fromRows([vector]);
      for (const state of [vector, map]) {
        const unitary = unitaryOf(preparation(4, state, true));
        const made = fromRows([vector.map((_, row): Complex => [...entry(unitary, row, 0)])]);
        const overlap = Math.hypot(...innerProduct(wanted, made));
        expect(overlap ** 2 / innerProduct(wanted, wanted)[0]).toBeCloseTo(1, 12);
      }
    }
  });

  it('takes bitstrings of more than 64 qubits', async () => {
    const strings = ['011'.repeat(30), '110'.repeat(30)];
    const state = Object.fromEntries(strings.map((string) => [string, 1]));
    const circuit = { ...preparation(90, state, true), measured: true };
    const counts = await countsOf({ circuit }, {}, { backends: [stabilizer] });
    expect(Object.keys(counts).sort()).toEqual(strings);
  });
});

it('random-brickwork joins neighbours, from qubit 0 and qubit 1 in turn', () => {
  const { operations } = build({ library: 'random-brickwork', width: 5, depth: 3, seed: 1 });
  const pairs = (operations as GateCall[]).map(({ qubits }) => qubits.join(''));
  expect(pairs).toEqual(['01', '23', '12', '34', '01', '23']);
});

it.each<[LibraryCall, number[]?]>([
  [evolution({ time: 't', order: 2, initial: { '001': 0.6, '110': 0.8 } }), [0.7]],
  [preparation(3, [1, 0, [0, 2], 0, 0, -3, 1, 0], true)],
  [{ library: 'random-brickwork', width: 3, depth: 2, seed: 5 }],
  [{ library: 'zz-feature-map', width: 3 }, [0.3, 1.1, 2]],
  [{ library: 'efficient-su2', width: 3, reps: 1 }, Array.from({ length: 12 }, (_, i) => i / 5)],
])('circuit %# exports, takes noise and runs on a device', async (keys, parameters) => {
  const circuit = { ...keys, measured: true };
  const noise = { gates: [{ on: ['cx', 'cz'], channel: { type: 'depolarizing', p: 0.3 } }] };
  const ideal = await countsOf({ circuit, parameters });
  const noisy = await countsOf({ circuit, parameters }, { noise });
  expect(noisy).not.toEqual(ideal);
  const exported = writeQasm3(build(circuit));
  expect(await countsOf({ circuit: exported, parameters }, { noise })).toEqual(noisy);

  const device = emulatedDevice({ seed: 3 });
  const lab = deviceBackend('lab', device.description, (circuits) => device.run(circuits));
  const setting = { backends: [statevector, lab] };
  const taken = await countsOf({ circuit, parameters }, { backend: 'lab' }, setting);
  const shared = Object.keys(ideal).map((key) => Math.min(ideal[key], taken[key] ?? 0));
  // The device has noise of its own.
  expect(shared.reduce((sum, count) => sum + count) / 2000).toBeGreaterThan(0.8);
});

it.each<[object, string, string]>([
  [evolution({ order: 3 }), '.order', '1, or even'],
  [evolution({ order: 1000 }), '', 'the limit is 5,000,000'],
  [evolution({ time: '2*t' }), '.time', 'A name consists'],
  [evolution({ time: 1.7e308 }), '.time', 'too large'],
  [evolution({ hamiltonian: 'ZZ' }), '.hamiltonian', 'width'],
  [evolution({ hamiltonian: { ZZZ: [0, 1] } }), '.hamiltonian', 'not Hermitian'],
  [evolution({ initial: '01' }), '.initial', 'each of 3 qubits'],
  [evolution({ normalize: true }), '.normalize', 'no "initial"'],
  [preparation(2, [1, 0, 0]), '.state', 'takes 4 amplitudes'],
  [preparation(1, [1, 1]), '.state', 'length 1.414'],
  [preparation(1, {}, true), '.state', 'not 0'],
  [preparation(15, [1]), '.state', 'at most 14 qubits'],
])('refuses %j', (circuit, key, message) => {
  expect(refusalOf({ program: 'sampler', input: { pubs: [{ circuit }] } })).toEqual({
    path: `input.pubs[0].circuit${key}`,
    message: expect.stringContaining(message),
  });
});
