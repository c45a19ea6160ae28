import { complexProduct, hermitianEigenvalues, type Matrix } from '@shotyard/linalg';
import { Channel, Pauli, SparsePauliOp } from '@shotyard/quantum';
import { expect, it } from 'vitest';
import { questionSchema } from '../../libs/programs/src/inspect/questions/schema.ts';
import { resultSchema } from '../../libs/programs/src/registry.ts';
import { runJob } from '../../libs/programs/src/testing/run-job.ts';
import { runPython } from './sources.ts';

function near(expected, tolerance = 1e-9) {
  if (typeof expected === 'number') return expect.closeTo(expected, -Math.log10(2 * tolerance));
  return Array.isArray(expected) ? expected.map((each) => near(each, tolerance)) : expected;
}

const sorted = (terms) => terms.toSorted(([a], [b]) => Number(a > b) - Number(a < b));
const matrixOf = (rows, cols, values): Matrix => ({
  rows,
  cols,
  data: Float64Array.from(values.flat()),
});
const rowAt = ({ shape: [, ...rest], values }, i) => {
  const length = rest.reduce((a, b) => a * b);
  return values.slice(i * length, (i + 1) * length);
};

function checkSchmidt({ coefficients, vectors, otherVectors }, expected): void {
  expect(coefficients).toEqual(near(expected.coefficients));
  const products = coefficients.map((value, i) =>
    rowAt(vectors, i).flatMap((u) =>
      rowAt(otherVectors, i).map((v) => complexProduct(value, complexProduct(u, v))),
    ),
  );
  expect(products).toEqual(near(expected.products));
}

function checkKraus(answer, expected): void {
  expect(answer.shape).toEqual(expected.shape);
  const channel =
    answer.shape.length === 2
      ? Channel.fromMatrix('stinespring', matrixOf(12, 4, answer.values))
      : Channel.fromKraus([0, 1, 2].map((k) => matrixOf(4, 4, rowAt(answer, k))));
  expect([...channel.toMatrix('choi').data]).toEqual(near(expected.choi.flat()));
}

function checkQubitWise({ groups }, expected): void {
  expect(sorted(groups.flat())).toEqual(near(sorted(expected.terms)));
  expect(groups.length).toBeLessThanOrEqual(expected.count);
  for (const group of groups) {
    for (const at of [0, 1, 2]) {
      expect(new Set(['I', ...group.map(([label]) => label[at])]).size).toBeLessThanOrEqual(2);
    }
  }
}

function checkTaper({ generators, sectors }, { spectra, ground }): void {
  expect(sectors).toHaveLength(4);
  const lowest = sectors.map(({ sector, terms }) => {
    const energies = [...hermitianEigenvalues(SparsePauliOp.fromList(terms).toMatrix())];
    expect(energies).toEqual(near(spectra[[...generators, ...sector].join()]));
    return energies[0];
  });
  expect(Math.min(...lowest)).toEqual(near(ground));
}

function check(answer, expected): void {
  if (expected.products) checkSchmidt(answer, expected);
  else if (expected.choi) checkKraus(answer, expected);
  else if (expected.count) checkQubitWise(answer, expected);
  else if (expected.spectra) checkTaper(answer, expected);
  else if (expected.terms) expect(sorted(answer.terms)).toEqual(near(sorted(expected.terms)));
  else if (expected.groups) {
    const inOrder = (groups) => sorted(groups.map(sorted).map((group) => [group[0][0], group]));
    expect(inOrder(answer.groups)).toEqual(near(inOrder(expected.groups)));
  } else if (expected.group) {
    const [first, second] = answer.generators.map((label) => Pauli.fromLabel(label));
    const group = [...answer.generators, first.dot(second).withPhase(0).label];
    expect(group.toSorted()).toEqual(expected.group.toSorted());
  } else {
    const tolerance = answer.type === 'diamond-norm' ? 1e-5 : 1e-9;
    for (const key of Object.keys(expected))
      expect(answer[key]).toEqual(near(expected[key], tolerance));
  }
}

it('agrees with qiskit.quantum_info on every quantity, and tapers to the same energies', async () => {
  const { objects, noise, cases } = await runPython<{
    objects: object;
    noise: object;
    cases: { question: { type: string }; expected: object }[];
  }>('inspect_values.py');
  const questions = cases.map(({ question }) => question);
  const types = questionSchema.options.flatMap(({ shape: { type } }) =>
    'options' in type ? type.options : [type.value],
  );
  expect(new Set(questions.map(({ type }) => type))).toEqual(new Set(types));

  const { result } = await runJob<{ answers: object[] }>({
    program: 'inspect',
    noise,
    input: { objects, questions },
  });
  expect(resultSchema.parse(result)).toEqual(result);
  cases.forEach(({ question, expected }, i) => {
    expect.soft(() => check(result.answers[i], expected), JSON.stringify(question)).not.toThrow();
  });
});
