import { hermitianEigenvalues, multiply, RandomStream, trace, type Matrix } from '@shotyard/linalg';
import {
  gaussianHermitian,
  haarChannel,
  haarState,
  haarUnitary,
  hilbertSchmidtState,
  processFidelity,
  Operator,
  SparsePauliOp,
  uniformClifford,
  uniformCnotDihedral,
  uniformPauli,
} from '@shotyard/quantum';
import { describe, expect, it } from 'vitest';
import { open, qasm, refusalOf, runJob } from '../testing/run-job.ts';
import { example, type InspectResult } from './schema.ts';
import { table } from './table.ts';

const job = (objects: object, questions: object[], rest: object = {}): object => ({
  program: 'inspect',
  input: { objects, questions },
  ...rest,
});
const answers = async (...given: Parameters<typeof job>) =>
  (await runJob<{ answers: never[] }>(job(...given))).result.answers;
const diagonal = (entries: number[]): number[][] =>
  entries.map((entry, i) => entries.map((_, j) => (i === j ? entry : 0)));
const ptm = (entries: number[]): object => ({
  type: 'channel',
  channel: { type: 'ptm', data: diagonal(entries) },
});
const random = (what: string, numQubits: number, rest = {}): object => ({
  type: `random-${what}`,
  numQubits,
  ...rest,
});
const noise = { gates: [{ on: ['x'], channel: { type: 'depolarizing', p: 0.1 } }] };

describe('the diamond norm', () => {
  const identity = (width: number): object => ({ type: 'operator', label: 'I'.repeat(width) });
  const circuit = (width: number, body: string): object => ({
    type: 'operator',
    circuit: qasm(width, body),
  });
  const channel = (source: object, numQubits?: number): object => ({
    type: 'channel',
    channel: source,
    numQubits,
  });

  it.each([
    ['depolarizing', channel({ type: 'depolarizing', p: 0.3 }, 3), identity(3), (0.6 * 63) / 64],
    [
      'a Pauli channel',
      channel({ type: 'pauli', probabilities: { XZ: 0.1, YI: 0.02 } }),
      identity(2),
      0.24,
    ],
    ['amplitude damping', channel({ type: 'amplitude-damping', gamma: 0.3 }), identity(1), 0.6],
    ['a controlled phase', circuit(2, 'cp(0.7) q[0], q[1];'), identity(2), 2 * Math.sin(0.35)],
    ['a tiny phase', circuit(2, 'cp(1e-6) q[0], q[1];'), identity(2), 2 * Math.sin(5e-7)],
    ['a CX', circuit(2, 'cx q[0], q[1];'), identity(2), 2],
    ['equal maps', identity(1), identity(1), 0],
    ['a channel alone', random('channel', 2), undefined, 1],
    ['the transpose', ptm([1, 1, -1, 1]), undefined, 2],
    ['a filter', { type: 'operator', matrix: diagonal([1.5, 0.2]) }, undefined, 2.25],
  ])('brackets the closed form for %s', async (_, a, b, exact) => {
    const question = { type: 'diamond-norm', of: 'a', minus: b && 'b' };
    const [{ lower, upper }] = await answers({ a, ...(b && { b }) }, [question]);
    expect(lower).toBeLessThanOrEqual(exact + 1e-13);
    expect(upper).toBeGreaterThanOrEqual(exact - 1e-13);
    expect(upper - lower).toBeLessThanOrEqual(1e-7 * upper);
  });

  it('fails with its bounds if they do not meet', async () => {
    const objects = { a: random('channel', 1), b: random('channel', 1) };
    const run = answers(objects, [{ type: 'diamond-norm', of: 'a', minus: 'b', tolerance: 1e-15 }]);
    await expect(run).rejects.toMatchObject({
      code: 'not-converged',
      message: expect.stringMatching(/questions\[0\].*between/),
    });
  });
});

describe('random draws', () => {
  /** Pearson's statistic lies within four standard deviations of its mean. */
  function expectUniform(
    cells: number,
    draws: number,
    draw: (stream: RandomStream) => string,
  ): void {
    const stream = new RandomStream(1);
    const counts = new Map<string, number>();
    for (let i = 0; i < draws; i++) {
      const key = draw(stream);
      counts.set(key, (counts.get(key) ?? 0) + 1);
    }
    expect(counts.size).toBeLessThanOrEqual(cells);
    const statistic = [...counts.values()].reduce(
      (sum, n) => sum + (n * n * cells) / draws,
      -draws,
    );
    expect(Math.abs(statistic - (cells - 1))).toBeLessThan(4 * Math.sqrt(2 * (cells - 1)));
  }

  it('are uniform over the Paulis, and the Clifford and CNOT-dihedral groups', () => {
    expectUniform(16, 800, (stream) => uniformPauli(2, stream).label);
    expectUniform(11_520, 10_000, (stream) =>
      uniformClifford(2, stream)
        .tableau.map((row) => row.stabilizer.label + ' ' + row.destabilizer.label)
        .join(),
    );
    expectUniform(6144, 6000, (stream) =>
      uniformCnotDihedral(2, stream)
        .toMatrix()
        .data.map((x) => Math.round(9 * x))
        .join(),
    );
  });

  const traceSquared = (matrix: Matrix): number => Math.hypot(...trace(matrix)) ** 2;
  const square = (matrix: Matrix): number => trace(multiply(matrix, matrix))[0];
  it.each<[string, number, (stream: RandomStream) => number]>([
    ['|psi_0|^4 of a state', 2 / 20, (s) => haarState(2, s).probabilities()[0] ** 2],
    ['|tr U|^2', 1, (s) => traceSquared(haarUnitary(2, s).toMatrix())],
    ['|tr U|^4', 2, (s) => traceSquared(haarUnitary(2, s).toMatrix()) ** 2],
    ['the purity at full rank', 8 / 17, (s) => hilbertSchmidtState(2, 4, s).purity()],
    ['the purity at rank 2', 6 / 9, (s) => hilbertSchmidtState(2, 2, s).purity()],
    ['tr H^2', 16, (s) => square(gaussianHermitian(2, s).toMatrix())],
    [
      "a channel's fidelity",
      1 / 4,
      (s) => processFidelity(haarChannel(1, 3, s), Operator.identity(1)),
    ],
  ])('have the mean of %s, within four standard errors', (_, exact, draw) => {
    const stream = new RandomStream(2);
    const misses = Array.from({ length: 1500 }, () => draw(stream) - exact);
    const spread = Math.hypot(...misses);
    expect(Math.abs(misses.reduce((a, b) => a + b))).toBeLessThan(4 * spread);
  });

  it("follow their own seed, or else the job's and their name", async () => {
    const objects = {
      a: random('state', 2),
      b: random('state', 2),
      c: random('state', 2, { seed: 5 }),
    };
    const questions = ['a', 'b', 'c'].map((of) => ({ type: 'amplitudes', of }));
    const [one, again, two] = await Promise.all(
      [1, 1, 2].map((seed) => answers(objects, questions, { seed })),
    );
    expect(again).toEqual(one);
    expect(two[2]).toEqual(one[2]);
    expect(two[0]).not.toEqual(one[0]);
    expect(one[1]).not.toEqual(one[0]);
  });
});

describe('the inspect program', () => {
  it('gives its example, also as a table', async () => {
    const { result } = await runJob<InspectResult>({ program: 'inspect', input: example.input });
    expect(result).toEqual(example.result);
    expect([...table(result).rows].slice(3)).toEqual([
      [0, 'probabilities', '[3]', 0, ''],
      [1, 'expectation', '', -1, 0],
    ]);
  });

  it('keeps its digits for states of low rank', async () => {
    const objects = {
      a: random('density-matrix', 3, { rank: 2 }),
      b: { type: 'state', label: 'r+' },
    };
    const [{ value: fidelity }, { value: concurrence }] = await answers(objects, [
      { type: 'fidelity', of: 'a', with: 'a' },
      { type: 'concurrence', of: 'b' },
    ]);
    expect(fidelity).toBeCloseTo(1, 13);
    expect(concurrence).toBeCloseTo(0, 13);
  });

  it('runs parameters, wide gates and resets', async () => {
    const circuit = qasm(
      4,
      'input float t; ry(t) q[0]; x q[1]; x q[2]; ctrl(3) @ x q[0], q[1], q[2], q[3]; reset q[1];',
    );
    const [{ values }] = await answers({ a: { type: 'state', circuit, parameters: { t: 0.8 } } }, [
      { type: 'probabilities', of: 'a' },
    ]);
    expect([values[0b0100], values[0b1101]]).toEqual(
      [Math.cos(0.4) ** 2, Math.sin(0.4) ** 2].map((p) => expect.closeTo(p, 13)),
    );
  });

  it('tapers symmetries that do not commute, down to no qubit', async () => {
    const terms: [string, number][] = [
      ['IXX', 0.3],
      ['IZZ', 0.9],
      ['IYY', -0.2],
    ];
    const [{ sectors }] = await answers({ a: { type: 'operator', terms } }, [
      { type: 'taper', of: 'a' },
    ]);
    const energies = (sectors as { terms: [string, number[]][] }[]).map(
      (sector) => sector.terms[0][1][0],
    );
    const exact = hermitianEigenvalues(SparsePauliOp.fromList(terms).toMatrix());
    expect(energies.sort((a, b) => a - b)).toEqual(
      Array.from(exact, (energy) => expect.closeTo(energy, 13)),
    );
  });

  it('plans large work in shards with their memory, and makes nothing', () => {
    const questions = [0, 1].map((qubit) => ({ type: 'entropy', of: 'a', qubits: [qubit] }));
    const shards = open(job({ a: random('state', 20) }, questions)).plan();
    expect(shards).toHaveLength(2);
    expect(shards[0].memoryBytes).toBeGreaterThan(2 ** 28);
    expect(
      refusalOf(job({ a: random('state', 20) }, questions), { memoryBytes: 2 ** 27 })?.message,
    ).toMatch(/a worker has/);
  });

  const state = (source: object): object => ({ type: 'state', ...source });
  const purity = { type: 'purity', of: 'a' };
  it.each<[object, object, string, RegExp]>([
    [state({ vector: [1, 1] }), purity, 'objects.a.vector', /not normalized/],
    [state({ matrix: diagonal([0.5, 0.6]) }), purity, 'objects.a.matrix', /not normalized/],
    [state({ matrix: diagonal([1.5, -0.5]) }), purity, 'objects.a.matrix', /not positive/],
    [state({ matrix: [[1, 0], [0]] }), purity, 'objects.a.matrix[1]', /length 1/],
    [state({ label: '0', vector: [1, 0] }), purity, 'objects.a', /exactly one/],
    [state({ label: '0', ideal: true }), purity, 'objects.a.ideal', /no effect/],
    [
      state({ circuit: qasm(1, 'bit c = measure q[0];') }),
      purity,
      'objects.a.circuit',
      /"measure"/,
    ],
    [state({ circuit: qasm(11, 'x q[0];') }), purity, 'objects.a.circuit', /1 to 10 qubits/],
    [{ type: 'operator', circuit: qasm(1, 'x q[0];') }, purity, 'objects.a.circuit', /no unitary/],
    [random('channel', 4000), purity, 'objects.a.numQubits', /1 to 5 qubits/],
    [{ type: 'counts', counts: { '01': 1, '1': 2 } }, purity, 'objects.a.counts["01"]', /2 bits/],
    [ptm([1, 1, 1, 1]), purity, 'questions[0].of', /Expected a state/],
    [ptm([1, 1, -1, 1]), { type: 'gate-error', of: 'a' }, 'questions[0].of', /completely positive/],
    [ptm([0.5, 0, 0, 0]), { type: 'gate-error', of: 'a' }, 'questions[0].of', /trace/],
    [random('hermitian', 1), { type: 'gate-error', of: 'a' }, 'questions[0].of', /not unitary/],
    [random('channel', 4), { type: 'diamond-norm', of: 'a' }, 'questions[0].of', /1 to 3 qubits/],
    [
      random('state', 2),
      { type: 'fidelity', of: 'a', with: 'one' },
      'questions[0].with',
      /width 2/,
    ],
    [
      random('state', 2),
      { type: 'overlap', bra: 'a', ket: { one: 1 } },
      'questions[0].ket.one',
      /width 2/,
    ],
    [random('state', 2), { ...purity, qubits: [0, 2] }, 'questions[0].qubits[1]', /no qubit 2/],
    [random('state', 2), { ...purity, of: 'onee' }, 'questions[0].of', /no object.*"one"/],
    [
      random('density-matrix', 3),
      { type: 'concurrence', of: 'a', qubits: [0] },
      'questions[0]',
      /formula/,
    ],
  ])('refuses %j with %j', (a, question, path, message) => {
    const refusal = refusalOf(job({ a, one: state({ label: '1' }) }, [question], { noise }));
    expect(refusal).toEqual({ path: `input.${path}`, message: expect.stringMatching(message) });
  });

  it('refuses a backend, and in the run what is too dear to check before', async () => {
    const a = state({ matrix: diagonal([1.5, -0.5, ...Array<number>(30).fill(0)]) });
    expect(refusalOf(job({ a }, [purity], { backend: 'statevector' }))?.path).toBe('backend');
    await expect(answers({ a }, [purity])).rejects.toThrow(
      /objects.a.matrix: The state is not positive/,
    );
    const wide = ptm([1, -1, ...Array<number>(62).fill(1)]);
    await expect(
      answers({ wide }, [{ type: 'channel-form', of: 'wide', form: 'kraus' }]),
    ).rejects.toThrow(/questions\[0\].of: .*completely positive/);
  });
});
