import { deflateSync, inflateSync } from 'node:zlib';
import { InputError } from '@shotyard/contracts';
import { BUILT_IN_BACKENDS } from '@shotyard/engines';
import { NpyArray, writeNpy } from '@shotyard/formats';
import { openJob, parseJobDocument } from '@shotyard/programs';
import { describe, expect, it } from 'vitest';
import { toJobDocument, type TranslatedJob } from './to-job-document.ts';
import { inClientTerms, toQiskitParams, toQiskitResult } from './to-qiskit.ts';

const HEAD = 'OPENQASM 3; include "stdgates.inc"; input float a; input float b; qubit[2] q;';
const TURNED = `${HEAD} ry(a) q[0]; ry(b) q[1];`;
const MEASURED = `${TURNED} bit[10] c; bit[1] d; c[9] = measure q[0]; c[1] = measure q[1]; d[0] = measure q[1];`;
const PUBS = { sampler: [MEASURED, [0, 0]], estimator: [TURNED, 'ZZ', [0, 0]] };
const { PI, cos } = Math;

type Program = keyof typeof PUBS;

function translate(program_id: Program, params: object, backend = 'statevector'): TranslatedJob {
  const body = { program_id, backend, params: { pubs: [PUBS[program_id]], ...params } };
  return toJobDocument({ body: Buffer.from(JSON.stringify(body)) });
}

const parsed = (...chunks: Uint8Array[]): unknown => JSON.parse(Buffer.concat(chunks).toString());

/** `isNoted` is false for a job that came through /v1. */
async function run({ program, document, note }: TranslatedJob, isNoted = true): Promise<unknown> {
  try {
    const source = { document: parseJobDocument(parsed(document)), seed: 1, memoryBytes: 2 ** 30 };
    const job = openJob({ ...source, circuits: new Map() }, BUILT_IN_BACKENDS);
    const stage = [];
    for (const [index, { task }] of job.plan().entries()) {
      stage.push({ task, partial: await job.run(task, { stage: 1, index }, 1) });
    }
    const reduction = await job.reduce([stage]);
    if ('shards' in reduction) throw new Error('A primitive has one stage.');
    const [json, npz] = [Buffer.concat(reduction.files.json), Buffer.concat(reduction.files.npz!)];
    return parsed(...toQiskitResult({ program, note: isNoted ? note : undefined, json, npz }));
  } catch (error) {
    throw error instanceof InputError ? inClientTerms(program, error) : error;
  }
}

const array = (file: Buffer): object => ({
  __type__: 'ndarray',
  __value__: deflateSync(file).toString('base64'),
});
const doubles = (shape: number[], values: number[]): Buffer =>
  writeNpy({ shape, data: Float64Array.from(values) });
const near = (values: number[]): unknown[] =>
  values.map((value): unknown => expect.closeTo(value, 12));

describe('the plain form', () => {
  it('gives every shot in hexadecimal, nested by the sweep', async () => {
    const pubs = [
      [MEASURED, { a: [PI, 0], b: [[0], [PI]] }, 1],
      [MEASURED, [PI, PI]],
    ];
    expect(await run(translate('sampler', { pubs, shots: 10_001 }))).toMatchObject({
      results: [
        {
          data: {
            c: {
              samples: [
                [['0x200'], ['0x0']],
                [['0x202'], ['0x2']],
              ],
              num_bits: 10,
            },
            d: {
              samples: [
                [['0x0'], ['0x0']],
                [['0x1'], ['0x1']],
              ],
              num_bits: 1,
            },
          },
        },
        { data: { c: { samples: new Array(10_001).fill('0x202') } }, metadata: { shots: 10_001 } },
      ],
    });
  });

  it('gives values as nested lists, or as a number', async () => {
    const pubs = [
      [
        TURNED,
        [['IZ'], [{ ZI: 2 }]],
        [
          [1, 2],
          [3, 4],
        ],
      ],
      [TURNED, 'ZZ', { b: 1, a: 2 }],
    ];
    expect(await run(translate('estimator', { pubs }))).toMatchObject({
      results: [
        { data: { evs: [near([cos(1), cos(3)]), near([2 * cos(2), 2 * cos(4)])] } },
        { data: { evs: near([cos(1) * cos(2)])[0], stds: 0 }, metadata: { shots: 0 } },
      ],
    });
  });
});

describe('arrays', () => {
  it('are read in Fortran order, and come back in the inputs', () => {
    const file = doubles([3, 2], [1, 2, 3, 4, 5, 6]);
    file.write('True ', file.indexOf('False'));
    const job = translate('sampler', { pubs: [[MEASURED, array(file), 7]], version: 2 });
    expect(parsed(job.document)).toMatchObject({
      input: {
        pubs: [
          {
            parameters: [
              [1, 4],
              [2, 5],
              [3, 6],
            ],
          },
        ],
      },
    });
    expect(parsed(...toQiskitParams({ ...job, document: job.document.toString() }))).toEqual({
      pubs: [[MEASURED, array(doubles([3, 2], [1, 4, 2, 5, 3, 6])), 7]],
      version: 2,
    });
  });

  it.each([
    [array(doubles([2], [1, NaN])), 'The value at [1] is NaN'],
    [array(doubles([0, 2], [])), 'The shape (0, 2) is empty'],
    [array(doubles([1e9, 0], [])), "A job's arrays may have"],
    [array(doubles([2], [1])), 'The array is truncated'],
    [{ __type__: 'ndarray', __value__: 'AAAA' }, 'The array is not zlib'],
    [array(doubles([3], [1, 2, 3])), 'The last axis must have length 2'],
  ])('are refused by their PUB: %#', async (values, message) => {
    const pubs = [PUBS.sampler, [MEASURED, values]];
    await expect(async () => run(translate('sampler', { pubs }))).rejects.toThrow(
      `params.pubs[1].parameter_values: ${message}`,
    );
  });

  it('hold the shots of a job from /v1, most significant byte first', async () => {
    const result = await run(translate('sampler', { pubs: [[MEASURED, [PI, 0], 1]] }), false);
    const [, packed, bits] = /"c":.*?"ndarray","__value__":"(.*?)"},"num_bits":(\d+)/.exec(
      JSON.stringify(result),
    )!;
    const found = new NpyArray('c', inflateSync(Buffer.from(packed, 'base64')));
    expect([found.shape, [...found.bytes('')], bits]).toEqual([[1, 2], [2, 0], '10']);
  });
});

describe('options', () => {
  const fixed = { num_randomizations: 20, shots_per_randomization: 7 };
  const onDevice = (params: object): unknown =>
    parsed(translate('estimator', params, 'lab').document);

  it.each<[object, number]>([
    [{}, 4096],
    [{ options: { default_precision: 0.1 }, resilience_level: 0 }, 100],
    [{ options: { default_precision: 0.1 } }, 128],
    [{ options: { default_precision: 0.1, default_shots: 64 } }, 64],
    [{ options: { default_shots: 64, twirling: fixed } }, 140],
    [{ options: { default_shots: 64, twirling: fixed }, resilience_level: 0 }, 64],
    [{ options: { default_shots: 64, twirling: { shots_per_randomization: 10 } } }, 70],
    [{ options: { default_shots: 64 }, precision: 1 / 16 }, 256],
    [{ pubs: [[...PUBS.estimator, 1 / 32]], precision: 1 / 16 }, 1024],
  ])("decide the estimator's shots: %j", (params, shots) => {
    expect(onDevice(params)).toMatchObject({ input: { pubs: [{ shots }] } });
  });

  it('map the resilience levels, but for a simulator with no noise', () => {
    const mitigationOf = (document: unknown): unknown =>
      (document as { input: { mitigation?: object } }).input.mitigation;
    const readout = { randomizations: 32 };
    const zne = {
      noiseFactors: [1, 3, 5],
      extrapolators: ['exponential', 'linear'],
      curvesAt: [0, 1, 3, 5],
    };
    expect(
      [0, undefined, 2].map((level) => mitigationOf(onDevice({ resilience_level: level }))),
    ).toEqual([
      undefined,
      { readout, twirling: { gates: false, measurements: true, randomizations: 32 } },
      { readout, twirling: { gates: true, measurements: true, randomizations: 32 }, zne },
    ]);
    expect(
      mitigationOf(parsed(translate('estimator', { resilience_level: 2 }).document)),
    ).toBeUndefined();
  });

  it('let both seeds count', () => {
    const seeds = [[1], [undefined, 1], [1, 2], [1, 3], [3, 2]].map(
      ([seed_estimator, seed_simulator]) => {
        const options = { seed_estimator, simulator: { seed_simulator } };
        return (onDevice({ options }) as { seed: number }).seed;
      },
    );
    expect([seeds[0], seeds[1], new Set(seeds).size]).toEqual([1, 1, 4]);
  });

  const flips = {
    type: 'roerror',
    operations: ['measure'],
    probabilities: [
      [1, 0],
      [0.1, 0.9],
    ],
  };
  const noise_model = { errors: [flips] };
  const overriding = { errors: [flips, { ...flips, gate_qubits: [[0]] }] };

  it.each<[Program, string, object, string]>([
    ['sampler', 'statevector', { default_shot: 1 }, 'default_shot: Unknown key'],
    ['sampler', 'lab', { execution: { rep_delay: 1e-4 } }, 'execution.rep_delay'],
    ['sampler', 'lab', { simulator: { noise_model } }, 'simulator.noise_model'],
    [
      'sampler',
      'auto',
      { simulator: { noise_model }, twirling: { enable_measure: true } },
      'twirling.enable_measure',
    ],
    [
      'sampler',
      'auto',
      { simulator: { noise_model, basis_gates: ['u'] } },
      'simulator.basis_gates',
    ],
    [
      'sampler',
      'auto',
      { simulator: { noise_model: overriding } },
      'simulator.noise_model.errors[1]',
    ],
    ['estimator', 'lab', { twirling: { enable_measure: false } }, 'twirling.enable_measure'],
    ['estimator', 'auto', { default_precision: 1e-5 }, 'default_precision'],
    [
      'estimator',
      'auto',
      { simulator: { noise_model }, twirling: { num_randomizations: 1 } },
      'twirling.num_randomizations',
    ],
    [
      'estimator',
      'auto',
      { resilience: { zne_mitigation: true, zne: { extrapolator: 'double_exponential' } } },
      'resilience.zne.extrapolator',
    ],
  ])('are refused by name: %s on %s, %j', async (program, backend, options, name) => {
    await expect(async () => run(translate(program, { options }, backend))).rejects.toThrow(
      `params.options.${name}`,
    );
  });

  it.each([['+I'], [{ terms: [['+', [0], 1]] }]])(
    "do not read Qiskit's projector %j as ours",
    async (observable) => {
      const pubs = [[TURNED, observable, [0, 0]]];
      await expect(async () => run(translate('estimator', { pubs }))).rejects.toThrow(
        'params.pubs[0].observables',
      );
    },
  );
});

it.each(['sampler', 'estimator'] as const)(
  'lets the %s ask for dynamical decoupling only where it would change nothing',
  (program) => {
    const options = { dynamical_decoupling: { enable: true, sequence_type: 'XY4' } };
    expect(translate(program, { options }).document).toEqual(translate(program, {}).document);
    expect(() => translate(program, { options }, 'lab')).toThrow('Dynamical decoupling');
  },
);
