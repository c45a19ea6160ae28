import { STANDARD_GATES } from '@shotyard/circuit';
import { BUILT_IN_BACKENDS } from '@shotyard/engines';
import { RandomStream } from '@shotyard/linalg';
import { expect, it } from 'vitest';
import { runJob } from './testing/run-job.ts';

const WIDTH = 5;
const SHOTS = 4000;
const CLIFFORD = 'h s sdg sx x y cx cy cz swap iswap ecr rx ry rz rzz rxx u'.split(' ');
const ALL = BUILT_IN_BACKENDS.map(({ name }) => name);
const GENERAL = ALL.filter((name) => name !== 'stabilizer');
const sampling = (names: string[]) => names.filter((name) => name !== 'pauli-propagation');

const pauliNoise = {
  gates: [
    { on: ['cx', 'ecr', 'rzz'], channel: { type: 'pauli', probabilities: { XI: 0.1, YZ: 0.05 } } },
  ],
  readout: [{ flip0: 0.02, flip1: 0.1 }],
};
const damping = { gates: [{ on: CLIFFORD, channel: { type: 'amplitude-damping', gamma: 0.1 } }] };

function randomOperations(random: RandomStream, isClifford: boolean, isDynamic: boolean): object[] {
  const names = isClifford ? CLIFFORD : [...STANDARD_GATES.keys()];
  return Array.from({ length: 40 }, (_, step) => {
    const order = Array.from({ length: WIDTH }, (_, qubit) => ({ qubit, key: random.uniform() }));
    const qubits = order.sort((a, b) => a.key - b.key).map(({ qubit }) => qubit);
    if (isDynamic && step % 12 === 11) {
      return step === 23
        ? { gate: 'reset', qubits: [qubits[0]] }
        : { gate: 'measure', qubits: [qubits[0]], bits: [0] };
    }
    const { name, numQubits, numParams } = STANDARD_GATES.get(names[random.integer(names.length)])!;
    const angle = () => (isClifford ? (Math.PI / 2) * random.integer(4) : 6 * random.uniform());
    return {
      gate: name,
      qubits: qubits.slice(0, numQubits),
      params: name === 'u0' ? [1] : Array.from({ length: numParams }, angle),
      condition: isDynamic && step % 4 === 0 ? { bit: 0, equals: 1 } : undefined,
    };
  });
}

const run = async (job: object) =>
  (await runJob(JSON.parse(JSON.stringify(job)), { backends: BUILT_IN_BACKENDS })).result.pubs[0];

const labels = Array.from({ length: 4 ** WIDTH }, (_, i) =>
  [...i.toString(4).padStart(WIDTH, '0')].map((digit) => 'IXYZ'[+digit]).join(''),
);

it.each([
  ['Clifford circuits', true, undefined, ALL],
  ['any gates', false, undefined, GENERAL],
  [
    'Clifford circuits with Pauli noise',
    true,
    pauliNoise,
    ['stabilizer', 'density-matrix', 'pauli-propagation'],
  ],
])(
  'gives the same exact value of every Pauli string for %s',
  async (title, isClifford, noise, backends) => {
    for (let round = 0; round < 3; round++) {
      const operations = randomOperations(new RandomStream(title + round), isClifford, false);
      const input = {
        pubs: [{ circuit: { numQubits: WIDTH, operations }, observables: labels }],
        precision: 0,
      };
      const [first, ...others] = await Promise.all(
        backends.map((backend) => run({ program: 'estimator', backend, input, noise })),
      );
      for (const { evs } of others) {
        expect(Math.max(...evs.map((ev, i) => Math.abs(ev - first.evs[i])))).toBeLessThan(1e-10);
      }
    }
  },
);

it.each([
  ['Clifford circuits with Pauli noise', true, pauliNoise, sampling(ALL)],
  ['any gates with damping', false, damping, sampling(GENERAL)],
])('samples dynamic %s alike', async (title, isClifford, noise, backends) => {
  for (let round = 0; round < 3; round++) {
    const operations = randomOperations(new RandomStream(title + round), isClifford, true);
    operations.push({ gate: 'measure', qubits: [0, 1, 2, 3, 4], bits: [1, 2, 3, 4, 5] });
    const input = {
      pubs: [{ circuit: { numQubits: WIDTH, numBits: 6, operations } }],
      shots: SHOTS,
    };
    const [first, ...others] = await Promise.all(
      backends.map((backend, seed) => run({ program: 'sampler', backend, seed, input, noise })),
    );
    for (const { counts } of others) {
      // Pearson's statistic for two samples of one size, against five of its standard deviations.
      const keys = Object.keys({ ...first.counts[0], ...counts[0] });
      const terms = keys.map((key) => {
        const [a, b] = [first.counts[0][key] ?? 0, counts[0][key] ?? 0];
        return (a - b) ** 2 / (a + b);
      });
      expect(terms.reduce((a, b) => a + b)).toBeLessThan(
        keys.length + 5 * Math.sqrt(2 * keys.length),
      );
    }
  }
});
