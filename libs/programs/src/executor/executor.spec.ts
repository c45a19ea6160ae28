import { readFileSync } from 'node:fs';
import { InputError, JobFailure, packagePath, type TakenRun } from '@shotyard/contracts';
import { stabilizer, statevector } from '@shotyard/engines';
import { RandomStream } from '@shotyard/linalg';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { deviceBackend } from '../devices/device-backend.ts';
import { emulatedDevice } from '../devices/emulated-device.ts';
import { Tape } from '../devices/tape.ts';
import { priced } from '../testing/backends.ts';
import { open, readArray, refusalOf, runJob } from '../testing/run-job.ts';
import { Budget } from './samplex/assembly.ts';
import { Samplex } from './samplex/samplex.ts';
import type { ExecutorPub, ExecutorResult } from './schema.ts';
import { table } from './table.ts';

interface Graph {
  attrs: Record<string, string>;
  nodes: { id: number; data: Record<string, string> }[];
  links: { source: number; target: number }[];
}

const example = parse(readFileSync(packagePath('examples/executor.yaml'), 'utf8'));
const PUB: ExecutorPub & { samplex: string } = example.input.pubs[0];
const BASES = 'basis_changes.final';

const jobOf = (pub: object = {}, rest: object = {}): object => ({
  program: 'executor',
  input: { shots: 250, pubs: [{ ...PUB, ...pub }] },
  ...rest,
});

function edited(edit: (graph: Graph, first: (type: string) => Graph['nodes'][0]) => void): string {
  const graph: Graph = JSON.parse(PUB.samplex);
  edit(graph, (type) => graph.nodes.find(({ data }) => data.id === type)!);
  return JSON.stringify(graph);
}

/** The share of the shots of every second element, from `first`, that give these corrected bits. */
function shareOf(result: ExecutorResult, first: number, wanted: string[]): number {
  const rows = [...table(result).rows].filter(([, index]) => Number(index) % 2 === first);
  const total = (some: typeof rows): number => some.reduce((sum, row) => sum + Number(row[3]), 0);
  return total(rows.filter((row) => wanted.includes(String(row[4])))) / total(rows);
}

/** Within four binomial errors of 1,000 shots. */
function expectExampleValues(result: ExecutorResult): void {
  expect(shareOf(result, 0, ['10', '01'])).toBe(1);
  expect(Math.abs(shareOf(result, 0, ['10']) - Math.cos(0.5) ** 2)).toBeLessThan(0.054);
  expect(Math.abs(shareOf(result, 1, ['10', '01']) - (1 + Math.sin(1)) / 2)).toBeLessThan(0.035);
}

describe('the executor', () => {
  it('gives the values that its example states, and its outputs in both forms', async () => {
    const { result, npz } = await runJob<ExecutorResult>(example);
    expectExampleValues(result);
    const [{ name, shape, values }] = result.pubs[0].outputs;
    expect([name, shape]).toEqual(['measurement_flips.c', [4, 2, 1, 2]]);
    expect(new Set(values)).toEqual(new Set([0, 1]));
    expect(readArray(npz, `pub0.${name}`)).toEqual({ shape, bytes: values });
    expect(readArray(npz, 'pub0_c').shape).toEqual([4, 2, 250, 1]);
  });

  it.each([2.3, 0.6])(
    'draws alike when shards share the shots of an element of %f s',
    async (seconds) => {
      const whole = await runJob<ExecutorResult>(jobOf());
      const backends = [priced('slow', { seconds, splitShots: true })];
      const split = await runJob<ExecutorResult>(jobOf(), { backends });
      expect(split.shards).toBeGreaterThan(8);
      expect(split.result.pubs[0].outputs).toEqual(whole.result.pubs[0].outputs);
      expectExampleValues(split.result);
    },
  );

  it('draws anew for another seed, and for each PUB', async () => {
    const pub = { ...PUB, shape: [16, 1] };
    const flipsOf = async (seed: number): Promise<string[]> => {
      const job = { program: 'executor', seed, input: { shots: 1, pubs: [pub, pub] } };
      const { result } = await runJob<ExecutorResult>(job);
      return result.pubs.map(({ outputs }) => outputs[0].values.join(''));
    };
    expect(new Set([...(await flipsOf(1)), ...(await flipsOf(2))]).size).toBe(4);
  });

  it('flips each qubit in just one of two balanced randomizations in a row', async () => {
    const samplex = PUB.samplex.replaceAll('D0', 'D3');
    const { result } = await runJob<ExecutorResult>(jobOf({ samplex, shape: [12, 2] }));
    const { values } = result.pubs[0].outputs[0];
    for (let pair = 0; pair < 6; pair++) {
      const flips = values.slice(8 * pair, 8 * pair + 8);
      expect(flips.slice(4)).toEqual(flips.slice(0, 4).map((flip) => 1 - flip));
    }
  });

  it('converts a register as a slice of all of it does', async () => {
    const samplex = edited(({ nodes }) => {
      const node = nodes.find(({ data }) => data.id === 'N9' && data.output_type === 'z2')!;
      const { input_register_name: from, output_register_name: to } = node.data;
      node.data = { id: 'N4', ssv: '4', existing_name: from, new_name: to, new_type: 'z2' };
      Object.assign(node.data, { num_subsystems: '2', remove_existing: 'False' });
    });
    expect((await runJob(jobOf({ samplex }))).json).toBe((await runJob(jobOf())).json);
  });

  it("applies the job's noise, whose bias in the readout the flips even out", async () => {
    const noise = { readout: [{ qubits: [1], flip0: 0, flip1: 1 }] };
    const pub = { parameters: { theta: 0 }, shape: [16, 2] };
    const { result } = await runJob<ExecutorResult>(jobOf(pub, { noise }));
    const flips = result.pubs[0].outputs[0].values.filter((_, i) => i % 4 === 1);
    expect(shareOf(result, 0, ['10'])).toBe(flips.filter(Boolean).length / 16);
  });

  it('runs on the stabilizer backend just where every draw is a Clifford circuit', async () => {
    const setting = { backends: [stabilizer] };
    const clifford = jobOf({ parameters: { theta: Math.PI / 2 }, shape: [50, 2] });
    const { result } = await runJob<ExecutorResult>(clifford, setting);
    expect([0, 1].map((first) => shareOf(result, first, ['10', '01']))).toEqual([1, 1]);
    const mixed = jobOf({ parameters: { theta: [0, 1] } });
    expect(refusalOf(mixed, setting)?.message).toMatch(/Clifford/);
  });

  it('asks a device for the same circuits in both passes', async () => {
    const device = emulatedDevice({ noise: false, seed: 1, limits: { maxCircuits: 3 } });
    let tape: Tape;
    const backend = deviceBackend('lab', device.description, (circuits) => tape.take(circuits));
    const aroundShard = async (run: () => Promise<unknown>): Promise<unknown> => {
      tape = new Tape([]);
      await run();
      const taken: TakenRun[] = [];
      for (const { entries, circuits } of tape.wanted(device.description.limits)) {
        taken.push({ entries, data: Buffer.concat(await device.run(circuits)) });
      }
      tape = new Tape(taken);
      const partial = await run();
      expect(tape.wanted(device.description.limits)).toEqual([]);
      return partial;
    };
    const setting = { backends: [statevector, backend], aroundShard };
    const { result } = await runJob<ExecutorResult>(jobOf({}, { backend: 'lab' }), setting);
    expectExampleValues(result);
  });
});

describe('a refused PUB', () => {
  it.each<[object, string, RegExp]>([
    [{ arguments: {} }, 'arguments', /needs the argument "basis_changes.final"/],
    [{ arguments: { 'basis_changes.fina': [1, 1] } }, 'arguments["basis_changes.fina"]', /mean/],
    [{ arguments: { [BASES]: [1, 4] } }, `arguments["${BASES}"]`, /4 names no basis/],
    [{ arguments: { [BASES]: [1, 1, 1] } }, `arguments["${BASES}"]`, /must end in \[2\]/],
    [{ arguments: { [BASES]: { terms: [] } } }, `arguments["${BASES}"]`, /Expected a number/],
    [{ parameters: { theta: [1, 2, 3] } }, `arguments["${BASES}"]`, /does not broadcast/],
    [{ parameters: {} }, 'parameters', /"theta"/],
    [{ shape: [3] }, 'shape', /does not broadcast/],
    [{ shape: [1000, 1000, 2] }, '', /1 to 1000000 elements/],
    [{ samplex: undefined }, 'arguments', /Only a "samplex"/],
    [{ samplex: '{"nodes": [' }, 'samplex', /not valid JSON/],
    [{ circuit: 'OPENQASM 3; qubit q; bit c; c = measure q;' }, 'circuit', /gives 12 values/],
  ])('%j', (pub, place, message) => {
    expect(refusalOf(jobOf(pub))).toEqual({
      path: `input.pubs[0]${place && '.'}${place}`,
      message: expect.stringMatching(message),
    });
  });

  it.each<[RegExp, Parameters<typeof edited>[0]]>([
    [/node \d+ .*Unknown type of node "N99"/, (_, first) => (first('N3').data.id = 'N99')],
    [/version \(ssv\) is 5/, ({ attrs }) => (attrs.ssv = '5')],
    [/cycle/, ({ links }, first) => links.push({ source: first('N3').id, target: first('N3').id })],
    [/no node 999/, ({ links }) => links.push({ source: 0, target: 999 })],
    [/No earlier node makes/, (_, first) => (first('N8').data.register_name = 'none')],
    [/below 1\b/, (_, first) => (first('N3').data.num_output_subsystems = '1')],
    [/numbers in all/, (_, first) => (first('N3').data.num_output_subsystems = '4000000000')],
    [/"N8:cx" is missing/, ({ attrs }) => (attrs.lookup_tables = '{}')],
    [/set twice/, ({ nodes }, first) => nodes.push({ ...first('N1'), id: 999 })],
    [
      /Nothing sets parameter/,
      (graph, first) => {
        const { id } = first('N1');
        graph.nodes = graph.nodes.filter((node) => node.id !== id);
        graph.links = graph.links.filter(({ target }) => target !== id);
      },
    ],
  ])('says %s of a damaged samplex', (message, edit) => {
    expect(refusalOf(jobOf({ samplex: edited(edit) }))).toEqual({
      path: 'input.pubs[0].samplex',
      message: expect.stringMatching(message),
    });
  });

  it('has a template that a device would have to route', () => {
    const { description } = emulatedDevice({
      couplingMap: [
        [0, 2],
        [2, 1],
      ],
      numQubits: 3,
    });
    const backends = [deviceBackend('lab', description, () => [])];
    const { message } = refusalOf(jobOf({}, { backend: 'lab' }), { backends })!;
    expect(message).toMatch(/qubits 0, 1, which are no coupled pair/);
  });

  it('has a result that could pass the limit', () => {
    const job = { program: 'executor', input: { shots: 1e8, pubs: [{ ...PUB, shape: [8, 2] }] } };
    expect(() => open(job)).toThrow(/the result could reach/);
  });
});

it('refuses a samplex with a changed character, or gives finite angles', () => {
  const random = new RandomStream(1);
  const outcomes = new Set<string>();
  for (let round = 0; round < 200; round++) {
    const at = random.integer(PUB.samplex.length);
    const text =
      PUB.samplex.slice(0, at) + '0129-AQ/'[random.integer(8)] + PUB.samplex.slice(at + 1);
    try {
      const samplex = new Samplex(text, [], new Budget());
      const tensor = (name: string): Float64Array => {
        const spec = samplex.inputs.get(name);
        return new Float64Array(2).fill(spec?.kind === 'tensor' ? [...spec.alphabet!][0] : NaN);
      };
      const draw = { tensor, noiseMaps: new Map(), random, quartet: { random, place: 0 } };
      outcomes.add(String(samplex.sample(Float64Array.of(1), draw).values.every(Number.isFinite)));
    } catch (error) {
      if (!(error instanceof InputError || error instanceof JobFailure)) throw error;
      outcomes.add('refused');
    }
  }
  expect(outcomes).toEqual(new Set(['true', 'refused']));
});
