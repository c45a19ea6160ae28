import { readFileSync } from 'node:fs';
import { statevector } from '@shotyard/engines';
import { RandomStream } from '@shotyard/linalg';
import { openJob, parseJobDocument } from '@shotyard/programs';
import { expect, it } from 'vitest';
import { runPython, sharedData } from './sources.ts';

interface PubResult {
  shape: number[];
  evs: number[];
  counts: Record<string, number>[];
}

async function run(program: string, pub: object): Promise<{ result: PubResult; archive: string }> {
  const document = parseJobDocument({ program, input: { pubs: [pub] } });
  const datasets = { headers: new Map(), read: () => Promise.reject(new Error('No datasets.')) };
  const source = { document, seed: 1, circuits: new Map(), datasets, memoryBytes: 2 ** 30 };
  const job = openJob(source, [statevector]);
  const stage = job.plan().map(async ({ task }, index) => {
    return { task, partial: await job.run(task, { stage: 0, index }, 1) };
  });
  const reduction = await job.reduce([await Promise.all(stage)]);
  if (!('files' in reduction)) throw new Error('The job has a second stage.');
  const { json, npz } = reduction.files;
  const [result] = JSON.parse(Buffer.concat(json).toString()).pubs;
  return { result, archive: Buffer.concat(npz!).toString('base64') };
}

const random = new RandomStream(11);

function filled(shape: number[], item: () => unknown): unknown {
  if (shape.length === 0) return item();
  return Array.from({ length: shape[0] }, () => filled(shape.slice(1), item));
}

/** Declared in an order that is not Qiskit's. */
const NAMES = ['w', 'p10', 'p2', 'Z'];
const HEADER = `OPENQASM 3; include "stdgates.inc"; ${NAMES.map((n) => `input float ${n};`).join(' ')}`;

it("broadcasts and orders parameters like Qiskit's estimator", async () => {
  const circuit = `${HEADER} qubit[3] q; ry(w) q[0]; rx(p10) q[1]; cx q[0], q[2]; cry(p2) q[1], q[0];
    h q[2]; rz(2 * Z) q[2]; cx q[2], q[1]; rx(0.3) q[0];`;
  const angle = (): number => 6 * random.uniform();
  const label = (): string => [0, 1, 2].map(() => 'IXYZ'[random.integer(4)]).join('');
  const observable = (): object => ({ [label()]: angle(), [label()]: -angle(), [label()]: 1 });
  const shapes = [[], [1], [3], [2, 1], [2, 3], [4, 1, 1], [4, 1, 3]];
  const pubs = shapes.flatMap((left) =>
    shapes.flatMap((right) =>
      [
        filled([...right, NAMES.length], angle),
        Object.fromEntries(NAMES.map((name, i) => [name, filled(right.slice(i), angle)])),
      ].map((parameters) => ({ circuit, parameters, observables: filled(left, observable) })),
    ),
  );
  const expected = await runPython<PubResult[]>(
    'primitives.py',
    pubs.map((pub) => ({ pub })),
  );
  for (const [i, pub] of pubs.entries()) {
    const { result } = await run('estimator', pub);
    expect(result.shape).toEqual(expected[i].shape);
    expect(result.evs).toEqual(expected[i].evs.map((ev) => expect.closeTo(ev, 11)));
  }
});

it("lays out shots like Qiskit's sampler", async () => {
  const sizes = { c: 3, a: 9, meas: 1 };
  const bits = Object.entries(sizes).flatMap(([name, size]) =>
    Array.from({ length: size }, (_, i) => `${name}[${i}]`),
  );
  const pubWith = (
    shape: number[],
    angle: () => number,
  ): { shots: number } & Record<string, unknown> => ({
    circuit: `${HEADER} qubit[13] q; bit[3] c; bit[9] a; bit[1] meas;
      ${bits.map((_, i) => `rx(${NAMES[(i * i + (i >> 2)) % 4]}) q[${i}];`).join(' ')}
      ${bits.map((bit, i) => `${bit} = measure q[${(5 * i + 2) % 13}];`).join(' ')}`,
    parameters: filled([...shape, NAMES.length], angle),
    shots: 50,
  });
  const certain = [[], [5], [2, 3]].map((shape) =>
    pubWith(shape, () => Math.PI * random.integer(2)),
  );
  const pubs = [...certain, pubWith([2], () => 1 + random.uniform())];
  const runs = await Promise.all(pubs.map((pub) => run('sampler', pub)));
  const requests = pubs.map((pub, i) => ({ pub, archive: runs[i].archive }));
  const answers = await runPython<object[]>('primitives.py', requests);

  runs.forEach(({ result }, i) => {
    const counts = result.counts.map((row) =>
      Object.fromEntries(Object.entries(row).map(([key, n]) => [key.replaceAll(' ', ''), n])),
    );
    const sameShots =
      i < certain.length
        ? { counts, sameArrays: true }
        : { counts: expect.anything(), sameArrays: false };
    expect(answers[i]).toEqual({ ...result, archiveCounts: counts, ...sameShots });
  });
});

it('gives the published ground energy of LiH from its fermionic file', async () => {
  const read = (name: string): string =>
    readFileSync(sharedData('hamiltonians/fulqrum', name), 'utf8');
  const observables = JSON.parse(read('lih.json'));
  const amplitudes = read('lih_ground_state.csv')
    .trim()
    .split('\n')
    .slice(1)
    .map((line) => line.split(','));
  const { result } = await run('estimator', { circuit: preparing(amplitudes), observables });
  expect(result.evs[0]).toBeCloseTo(-7.875652564927877, 10);
});

/** Prepares real amplitudes qubit by qubit, each by a rotation controlled on those before it. */
function preparing(rows: string[][]): string {
  const width = rows[0][0].length;
  const gates: string[] = [];
  const branch = (prefix: string): number => {
    const below = rows.filter(([bits]) => bits.startsWith(prefix));
    if (below.length === 0 || prefix.length === width) return Number(below[0]?.[1] ?? 0);
    const [zero, one] = [branch(`${prefix}0`), branch(`${prefix}1`)];
    const controls = [...prefix].map((bit) => (bit === '1' ? 'ctrl @ ' : 'negctrl @ ')).join('');
    const qubits = Array.from({ length: prefix.length + 1 }, (_, i) => `q[${width - 1 - i}]`);
    gates.unshift(`${controls}ry(${2 * Math.atan2(one, zero)}) ${qubits.join(', ')};`);
    return Math.hypot(zero, one);
  };
  branch('');
  return `OPENQASM 3; include "stdgates.inc"; qubit[${width}] q; ${gates.join('\n')}`;
}
