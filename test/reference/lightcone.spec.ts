import { BUILT_IN_BACKENDS, buildAddon } from '@shotyard/engines';
import { RandomStream } from '@shotyard/linalg';
import { describe, expect, it } from 'vitest';
import { chooseScales, samplingCost } from '../../libs/programs/src/lightcone/scales.ts';
import type { LightconeResult } from '../../libs/programs/src/lightcone/schema.ts';
import {
  chainTerms,
  type Term,
} from '../../libs/programs/src/lightcone/testing/layered-circuits.ts';
import { qasm, runJob } from '../../libs/programs/src/testing/run-job.ts';
import { runPython } from './sources.ts';

await buildAddon();

type Gate = [name: string, qubits: number[], params: number[]];

interface Case {
  width: number;
  layers: Gate[][];
  terms: Term[];
  observable: string;
  maxTerms: number;
  biasTolerance: number;
}

type Answer = Record<'forward' | 'backward' | 'merged' | 'scales', number[]> &
  Record<'samplingCost' | 'biasBound', number>;

const range = (count: number): number[] => [...Array(count).keys()];
const bonds = (width: number, parity: number) => range(width - 1).filter((q) => q % 2 === parity);

function written(width: number, layers: Gate[][]): string {
  const line = ([name, qubits, params]: Gate) =>
    `${name}${params.length > 0 ? `(${params})` : ''} ${qubits.map((q) => `q[${q}]`)};`;
  return qasm(width, layers.map((gates) => gates.map(line).join(' ')).join(' barrier q; '));
}

async function shade({ width, layers, terms, ...input }: Case): Promise<LightconeResult> {
  const circuit = written(width, layers);
  const job = {
    program: 'lightcone',
    input: { circuit, ...input },
    noise: { layers: [{ terms }] },
  };
  return (await runJob<LightconeResult>(job)).result;
}

function randomCase(seed: number, width: number, depth: number, observable: string): Case {
  const random = new RandomStream(seed);
  const layers = range(depth).map((layer): Gate[] => [
    ...range(width).map((q): Gate => [
      ['rx', 'ry', 'rz'][random.integer(3)],
      [q],
      [2 * random.uniform() - 1],
    ]),
    ...bonds(width, layer % 2).map((q): Gate => [random.integer(2) ? 'cx' : 'cz', [q, q + 1], []]),
  ]);
  const terms = chainTerms(width, () => 0.002 * random.uniform());
  return { width, layers, terms, observable, maxTerms: 10_000, biasTolerance: 0.03 };
}

describe('beside qiskit-addon-slc', async () => {
  const cases = [
    randomCase(1, 4, 5, 'IZII'),
    randomCase(2, 4, 4, 'XIIY'),
    randomCase(3, 6, 5, 'IIZXII'),
  ];
  const answers = await runPython<Answer[]>('slc_bounds.py', cases);

  it.each([...cases.keys()])('case %d has the same bounds, and no higher cost', async (index) => {
    const [{ terms, ...own }, theirs] = [await shade(cases[index]), answers[index]];
    const errorOf = (list: number[], own: (term: (typeof terms)[number], i: number) => number) =>
      Math.max(...terms.map((term, i) => Math.abs(own(term, i) - list[i])));
    expect(terms).toHaveLength(theirs.forward.length);
    // The addon drops coefficients below 1e-8.
    expect(errorOf(theirs.forward, ({ forward }) => forward)).toBeLessThan(1e-6);
    // A term that cannot reach the observable is not moved back at all.
    const isSkipped = ({ forward, backward }: (typeof terms)[number]) => forward + backward === 0;
    const backward = errorOf(theirs.backward, (term, i) =>
      isSkipped(term) ? theirs.backward[i] : term.backward,
    );
    expect(backward).toBeLessThan(1e-6);
    expect(terms.filter(({ forward }) => forward > 0.01 && forward < 1.99).length).toBeGreaterThan(
      20,
    );

    const biasOf = (bounds: number[]) =>
      terms.reduce((sum, { rate }, i) => sum + (bounds[i] * (1 - Math.exp(-2 * rate))) / 2, 0);
    expect(biasOf(terms.map(({ bound }) => bound))).toBeLessThan(biasOf(theirs.merged) + 1e-6);
    expect(own.biasBound).toBeLessThanOrEqual(cases[index].biasTolerance);
    expect(own.samplingCost).toBeLessThanOrEqual(theirs.samplingCost);
  });

  it.each([...cases.keys()])("case %d has the addon's scales, given its bounds", async (index) => {
    const { terms } = await shade(cases[index]);
    const { merged, scales, biasBound } = answers[index];
    const own = chooseScales(terms, Float64Array.from(merged), { biasTolerance: biasBound });
    // The two rank terms alike up to their rates, so only terms at the margin may differ.
    const margin = Math.min(...merged.filter((_, i) => scales[i] === 1));
    const differing = merged.filter((_, i) => Math.abs(own[i] - scales[i]) > 1e-6);
    for (const bound of differing) expect(Math.abs(bound / margin - 1)).toBeLessThan(0.005);
    expect(samplingCost(terms, own) / answers[index].samplingCost).toBeCloseTo(1, 3);
  });
});

describe("the 20-qubit mirror circuit of the addon's tutorial", () => {
  const WIDTH = 20;
  const couple = (parity: number, phase: string) =>
    bonds(WIDTH, parity).flatMap((q): Gate[] => [
      [phase, [q], []],
      [phase, [q + 1], []],
      ['cz', [q, q + 1], []],
    ]);
  const kick = (angle: number) => range(WIDTH).map((q): Gate => ['rx', [q], [angle]]);
  const there = range(10).flatMap((step): Gate[][] => [
    [...(step > 0 ? kick(-Math.PI / 4) : [['h', [6], []] as Gate]), ...couple(1, 's')],
    couple(0, 's'),
  ]);
  const back = range(10).flatMap((step) => [
    [...(step > 0 ? [] : kick(-Math.PI / 4)), ...kick(Math.PI / 4), ...couple(0, 'sdg')],
    couple(1, 'sdg'),
  ]);
  const layers = [...there, ...back];
  const observable = 'IIIIIIZIIIIIIXIIIIII';
  // Its learned rates are not published. These are even, and have the same sum.
  const terms = chainTerms(WIDTH, () => Math.log(128.56055) / 2 / (40 * 231));

  it('has the value 1 once all its noise is cancelled', async () => {
    const pubs = [{ circuit: written(WIDTH, layers), observables: observable }];
    const input = { pubs, mitigation: { type: 'pec' } };
    const job = { program: 'estimator', input, noise: { layers: [{ terms }] } };
    const [{ evs, samplingCosts }] = (await runJob(job, { backends: BUILT_IN_BACKENDS })).result
      .pubs;
    expect(evs[0]).toBeCloseTo(1, 10);
    expect(samplingCosts[0]).toBeCloseTo(16527.815, 1);
  });

  it('costs less than a tenth as much when shaded', { timeout: 300_000 }, async () => {
    const result = await shade({
      width: WIDTH,
      layers,
      terms,
      observable,
      maxTerms: 100,
      biasTolerance: 0.1,
    });
    expect(result.biasBound).toBeLessThanOrEqual(0.1);
    expect(result.samplingCost).toBeLessThan(result.fullSamplingCost / 10);
  });
});
