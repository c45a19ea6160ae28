import { evaluateAngle, gateMatrix, standardGate, type GateCall } from '@shotyard/circuit';
import type { Measurement } from '@shotyard/contracts';
import {
  brickCalls,
  bricks,
  computationalBasis,
  uniformPauli,
  unitaryAt,
  type Block,
  type Dataset,
} from '@shotyard/datasets';
import { statevector, type Backend } from '@shotyard/engines';
import { readCircuit } from '@shotyard/formats';
import { RandomStream, type Matrix } from '@shotyard/linalg';
import { Operator, Statevector } from '@shotyard/quantum';
import { describe, expect, it } from 'vitest';
import {
  analysisOf,
  datasetOf,
  estimateOf,
  jobOn,
  type Form,
} from '../../testing/cross-entropy.ts';
import { qasm } from '../../testing/run-job.ts';
import { inUnits } from '../requirements.ts';

const circuit = qasm(
  3,
  'ry(0.7) q[0]; rx(2.1) q[1]; cx q[0], q[2]; cry(1.3) q[1], q[0]; rx(0.4) q[2]; t q[0];',
);
const XEB = { type: 'xeb', circuit } as const;
const SELF = { type: 'self-xeb', circuit } as const;

const range = (count: number): number[] => Array.from({ length: count }, (_, i) => i);
const mean = (values: number[]): number => values.reduce((sum, one) => sum + one) / values.length;
const errorOf = (values: number[]): number =>
  Math.sqrt(mean(values.map((one) => (one - mean(values)) ** 2)) / (values.length - 1));

// The reference is the plain state vector of the quantum library, gate by gate.
const evolve = (state: Statevector, matrix: Matrix, qubits: readonly number[]): Statevector =>
  state.evolve(Operator.fromMatrix(matrix), qubits);
const evolveCall = (state: Statevector, { gate, qubits, params }: GateCall): Statevector =>
  evolve(
    state,
    gateMatrix(
      gate,
      params.map((angle) => evaluateAngle(angle, [])),
    ),
    qubits,
  );
const STATE = (readCircuit(circuit, []).operations as GateCall[]).reduce(
  evolveCall,
  Statevector.zero(3),
);

/** Draws a setting into the block, and gives the distribution after it. */
function drawSetting(block: Block, setting: number, random: RandomStream): number[] {
  const { measurement } = block.form;
  const numbers = block.numbers
    .subarray(setting * block.numbersPerSetting)
    .subarray(0, block.numbersPerSetting);
  const angle = (): number => 7 * random.uniform();
  if (measurement.kind === 'brickwork') {
    numbers.set(numbers.map(angle));
    const calls = bricks(3, measurement.depth).flatMap(({ qubits, firstAngle }) =>
      brickCalls(qubits, (index) => numbers[firstAngle + index]),
    );
    return [...calls.reduce(evolveCall, STATE).probabilities()];
  }
  let state = STATE;
  for (const qubit of range(3)) {
    if (measurement.kind === 'bases') {
      block.setChoice(setting, qubit, random.integer(measurement.bases[qubit].length));
    } else {
      numbers.set(standardGate('u').matrix!(range(3).map(angle)).data, 8 * qubit);
    }
    state = evolve(state, unitaryAt(block, setting, qubit), [qubit]);
  }
  return [...state.probabilities()];
}

function drawOutcome(chances: number[], random: RandomStream): number {
  let left = random.uniform();
  return chances.findIndex((chance) => (left -= chance) < 0);
}

/** With 2^n p - 1 for each shot of each setting, and each setting's self-xeb. */
function measured(form: Omit<Form, 'numQubits'>, seed: number, isUniform = false) {
  const random = new RandomStream(seed);
  const shots: number[][] = [];
  const selves: number[] = [];
  const dataset = datasetOf({ ...form, numQubits: 3 }, (block, setting) => {
    const chances = drawSetting(block, setting, random);
    const outcomes = range(block.form.shotsPerSetting).map(() =>
      isUniform ? random.integer(8) : drawOutcome(chances, random),
    );
    shots.push(outcomes.map((outcome) => 8 * chances[outcome] - 1));
    selves.push(64 * mean(chances.map((chance) => chance ** 2)) - 1);
    return outcomes;
  });
  return { dataset: inUnits(dataset, []), shots, selves };
}

const near = (value: number, stderr: number): object => ({
  value: expect.closeTo(value, 11),
  stderr: expect.closeTo(stderr, 11),
});

describe('cross-entropy', () => {
  it('has the values of a case that is worked out on paper', async () => {
    // p = (3/4, 1/4, 0, 0), so the shots 00, 00, 01 and 10 score 3, 3, 1 and 0.
    const own = qasm(2, 'bit[2] c; ry(pi / 3) q[0]; c = measure q;');
    const form = { numQubits: 2, shotsPerSetting: 4, measurement: computationalBasis(2) };
    const dataset = inUnits(
      datasetOf(form, () => [0, 0, 1, 2]),
      [],
    );
    expect(await estimateOf({ ...XEB, circuit: own }, dataset)).toEqual(near(0.75, 0.75));
    const self = await estimateOf({ ...SELF, circuit: own }, dataset);
    expect(self).toEqual({ value: expect.closeTo(1.5, 12), stderr: 0 });
  });

  describe.each(['statevector', 'mps'])('on %s', (backend) => {
    it.each<Measurement>([uniformPauli(3), { kind: 'unitaries' }, { kind: 'brickwork', depth: 2 }])(
      'averages over settings of $kind, however they are divided',
      async (measurement) => {
        const { dataset, shots, selves } = measured(
          { measurement, settings: 21, shotsPerSetting: 5 },
          1,
        );
        for (const [question, units] of [
          [XEB, shots.map(mean)],
          [SELF, selves],
        ] as const) {
          const analysis = analysisOf(question, dataset, jobOn(backend));
          const ranges = [
            [0, 1],
            [1, 11],
            [11, 21],
          ].map(([start, end]) => ({ point: 0, start, end }));
          const parts = await Promise.all(ranges.map((one) => analysis.run(one)));
          expect(analysis.divisible).toBe(true);
          expect(analysis.conclude(parts)).toEqual([near(mean(units), errorOf(units))]);
        }
      },
    );

    it('takes the shots of a single setting as its units', async () => {
      const { dataset, shots, selves } = measured(
        { measurement: { kind: 'unitaries' }, shotsPerSetting: 300 },
        2,
      );
      expect(await estimateOf(XEB, dataset, jobOn(backend))).toEqual(
        near(mean(shots[0]), errorOf(shots[0])),
      );
      expect(await estimateOf(SELF, dataset, jobOn(backend))).toEqual(near(selves[0], 0));
    });
  });

  it('simulates once for a fixed basis, whatever it is', async () => {
    const vectors: [number, number, number][] = [
      [0, 0, -1],
      [0, 0, 1],
      [0.6, -0.8, 0],
    ];
    const measurement: Measurement = {
      kind: 'bases',
      bases: vectors.map((vector) => [{ vector, weight: 1 }]),
    };
    const { dataset, shots } = measured({ measurement, settings: 20, shotsPerSetting: 7 }, 3);
    let simulations = 0;
    const counting: typeof statevector = {
      ...statevector,
      probabilities(request) {
        simulations += request.rows.length;
        return statevector.probabilities(request);
      },
    };
    const estimate = await estimateOf(XEB, dataset, jobOn('auto', {}, [counting as Backend]));
    expect(estimate).toEqual(near(mean(shots.flat()), errorOf(shots.flat())));
    expect(simulations).toBe(1);
    expect(analysisOf(XEB, dataset).divisible).toBe(false);
  });

  it('is self-xeb for ideal shots and 0 for uniform ones, within three errors', async () => {
    const form = { measurement: computationalBasis(3), shotsPerSetting: 20_000 };
    const [ideal, uniform] = [false, true].map((isUniform) => measured(form, 4, isUniform).dataset);
    const self = (await estimateOf(SELF, ideal)).value!;
    for (const [dataset, expected] of [
      [ideal, self],
      [uniform, 0],
    ] as const) {
      const { value, stderr } = await estimateOf(XEB, dataset);
      expect(Math.abs(value! - expected)).toBeLessThan(3 * stderr!);
      expect(stderr).toBeLessThan(self / 50);
    }
  });

  it('covers the exact value with two errors for 90 to 99% of 200 seeds', async () => {
    const measurement = uniformPauli(3);
    const all = range(27).map((number) => {
      let chances: number[] = [];
      const choices = [number % 3, Math.floor(number / 3) % 3, Math.floor(number / 9)];
      datasetOf({ numQubits: 3, measurement }, (block) => {
        choices.forEach((choice, qubit) => block.setChoice(0, qubit, choice));
        const turned = range(3).reduce(
          (state, q) => evolve(state, unitaryAt(block, 0, q), [q]),
          STATE,
        );
        chances = [...turned.probabilities()];
        return [];
      });
      return { choices, chances };
    });
    const exact = mean(all.map(({ chances }) => 64 * mean(chances.map((p) => p ** 2)))) - 1;
    let covered = 0;
    for (const seed of range(200)) {
      const random = new RandomStream(seed);
      const form = { numQubits: 3, measurement, settings: 40, shotsPerSetting: 30 };
      const dataset = datasetOf(form, (block, setting) => {
        const { choices, chances } = all[random.integer(27)];
        choices.forEach((choice, qubit) => block.setChoice(setting, qubit, choice));
        return range(30).map(() => drawOutcome(chances, random));
      });
      const { value, stderr } = await estimateOf(XEB, dataset, jobOn('statevector'));
      covered += Number(Math.abs(value! - exact) < 2 * stderr!);
    }
    expect(covered).toBeGreaterThanOrEqual(180);
    expect(covered).toBeLessThanOrEqual(198);
  });

  it('gives each point of a sweep its own values, or all of them one', async () => {
    const form = { numQubits: 1, shape: [2], settings: 2, measurement: uniformPauli(1) };
    const dataset = datasetOf(form);
    const swept = { ...XEB, circuit: qasm(1, 'input float a; ry(a) q;') };
    const at = async (a: number | number[], point: number): Promise<number | null> =>
      (await estimateOf({ ...swept, parameters: { a } }, dataset, jobOn(), point)).value;
    expect(await at([0.3, 1.1], 0)).toBeCloseTo(Math.cos(0.3), 12);
    expect(await at([0.3, 1.1], 1)).toBeCloseTo(Math.cos(1.1), 12);
    expect(await at(0.5, 1)).toBeCloseTo(Math.cos(0.5), 12);
    await expect(at([1, 2, 3], 0)).rejects.toThrow("have the dataset's shape, [2]");
  });

  it('takes outcomes without settings as independent shots of Z, and says so', async () => {
    const job = jobOn();
    const form: Form = { numQubits: 1, settings: 2, measurement: { kind: 'unknown' } };
    const dataset = datasetOf(form, () => [0, 1]);
    const estimate = await estimateOf({ ...XEB, circuit: qasm(1, 'x q;') }, dataset, job);
    expect(estimate).toEqual(near(0, Math.sqrt(1 / 3)));
    expect(job.warnings).toEqual([expect.stringContaining('computational basis')]);
  });

  it('keeps its error at 600 qubits, and gives no value once it overflows', async () => {
    const at = (numQubits: number): Promise<object> => {
      const dataset = datasetOf({ numQubits, measurement: computationalBasis(numQubits) }, () => [
        0, 1,
      ]);
      return estimateOf({ ...XEB, circuit: qasm(numQubits, '') }, dataset);
    };
    expect(await at(600)).toEqual({ value: 2 ** 599, stderr: 2 ** 599 });
    expect(await at(1100)).toEqual({
      value: null,
      stderr: null,
      reason: expect.stringContaining('overflows'),
    });
  });

  const plain = (form: Partial<Form> = {}): Dataset =>
    datasetOf({ numQubits: 3, measurement: computationalBasis(3), ...form });
  const effects = range(3).map(() =>
    range(4).map(() => ({ vector: [0, 0, 1] as [0, 0, 1], weight: 0.5 })),
  );

  it.each([
    ['width of 2, and the dataset of 3', qasm(2, ''), plain()],
    ['mid-circuit', qasm(3, 'h q; reset q[0];'), plain()],
    ['Qubit 1 is measured into another', qasm(3, 'bit[3] c; c[2] = measure q[1];'), plain()],
    ['dilation', circuit, plain({ measurement: { kind: 'dilation', effects } })],
    ['no shots', circuit, plain({ shotsPerSetting: 0 })],
    ['at least 2 shots', circuit, plain({ shotsPerSetting: 1 })],
  ])('refuses with "%s"', (message, source, dataset) => {
    expect(() => analysisOf({ ...XEB, circuit: source }, dataset)).toThrow(message);
  });
});
