import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Api } from '../test/support/api.ts';
import type { Command } from '../test/support/shotyard.ts';
import { duration, inYard, median, peakBytes, report, speedRatio, timed } from './measure.ts';
import { Peers } from './peers.ts';

/** Jobs this short are run more often, and first warm up every computing process. */
const WARM_UP = 3;
const ROUNDS = 9;
const PEER_ROUNDS = 3;

interface ShadowsInput {
  readonly circuit: { numQubits: number; operations: object[] };
  readonly shots: number;
  readonly estimate: object[];
}

interface Result {
  readonly dataset: string;
  readonly estimates: { value: number; stderr: number }[];
}

/** Does some work once, and gives its seconds. */
type Trial = () => Promise<number>;

/** The medians of trials that take turns. */
async function inTurns(trials: Trial[], rounds: number, warmUp = 0): Promise<number[]> {
  const times = trials.map((): number[] => []);
  for (let round = -warmUp; round < rounds; round++) {
    for (const [i, trial] of trials.entries()) times[i].push(await trial());
  }
  return times.map((own) => median(own.slice(warmUp)));
}

function trialOf<T = Result>(api: Api, job: object, check: (result: T) => unknown): Trial {
  return async () => {
    const [seconds, result] = await timed(() => api.run<T>(job));
    await check(result);
    return seconds;
  };
}

function judgeBy(peers: Peers, shots: number): (result: Result) => Promise<void> {
  return ({ estimates }) =>
    peers.judge({ shots, estimates: estimates.map(({ value, stderr }) => [value, stderr]) });
}

async function withPeers(
  name: string,
  work: (peers: Peers, input: ShadowsInput, settings: string[]) => Promise<void>,
): Promise<void> {
  const peers = new Peers();
  try {
    const { job, settings } = await peers.load(name);
    await work(peers, (job as { input: ShadowsInput }).input, Object.values(settings).flat());
  } finally {
    peers.close();
  }
}

function samplerJob({ circuit, shots }: ShadowsInput): object {
  const measure = { gate: 'measure', qubits: [...Array(circuit.numQubits).keys()] };
  const measured = { ...circuit, operations: [...circuit.operations, measure] };
  return { program: 'sampler', input: { pubs: [{ circuit: measured }], shots } };
}

/** The jobs have no seed, so each one stores a new dataset. */
export function shadows(): Promise<void> {
  return withPeers('shadows', (peers, input, settings) =>
    inYard(async (yard) => {
      const [api] = await yard.listen('serve');
      const { circuit, shots } = input;
      const hasAllShots = async ({ dataset }: Result): Promise<void> => {
        const stored = await api.json<{ settings: number }>('GET', `/v1/datasets/${dataset}`);
        assert.equal(stored.settings, shots);
      };
      const countsAllShots = ({ pubs }: { pubs: { counts: Record<string, number>[] }[] }): void =>
        assert.equal(
          Object.values(pubs[0].counts[0]).reduce((a, b) => a + b),
          shots,
        );
      const [whole, acquiring, sampling] = await inTurns(
        [
          trialOf(api, { program: 'shadows', input }, judgeBy(peers, shots)),
          trialOf(api, { program: 'shadows', input: { circuit, shots } }, hasAllShots),
          trialOf(api, samplerJob(input), countsAllShots),
        ],
        ROUNDS,
        WARM_UP,
      );
      const [setting, theirs] = await peers.fastest('toolbox', settings);
      report(
        'Shadows: 16 qubits, 100,000 shots, 1,000 observables',
        duration(whole),
        `povm-toolbox on Aer (${setting}, scaled): ${duration(theirs)}`,
        speedRatio(whole, theirs),
      );
      report(
        'The acquisition alone',
        duration(acquiring),
        `sampler job: ${duration(sampling)}`,
        speedRatio(acquiring, sampling),
      );
    }),
  );
}

function reportMemory(server: Command, shots: string): void {
  const megabytes = (bytes: number): string => `${Math.round(bytes / 1e6)} MB`;
  const computing = server.children('compute.js').map(peakBytes);
  report(
    `Peak memory of each computing process, ${shots} shots`,
    computing.map(megabytes).join(', '),
    `the server: ${megabytes(peakBytes(server.child.pid!))}`,
    '',
  );
}

/** Two datasets of one state must agree within six standard errors. */
function agreesWith(other: Result): (result: Result) => void {
  return ({ estimates }) =>
    other.estimates.forEach(({ value, stderr }, i) => {
      assert(Math.abs(estimates[i].value - value) < 6 * Math.hypot(stderr, estimates[i].stderr));
    });
}

/** A process keeps a dataset's blocks for one job alone, so each job reads them from Postgres. */
export function analyze(): Promise<void> {
  return withPeers('analyze', (peers, { circuit, shots, estimate }, settings) =>
    inYard(async (yard) => {
      const [maker, making] = await yard.listen('serve');
      const make = async (count: number): Promise<string> =>
        (await maker.run<Result>({ program: 'shadows', input: { circuit, shots: count } })).dataset;
      const datasets = [await make(shots), await make(10 * shots)];
      const file = await maker.ok('GET', `/v1/datasets/${datasets[0]}?format=npz`);
      writeFileSync(join(yard.folder, 'shots.npz'), new Uint8Array(await file.arrayBuffer()));
      await peers.receive(join(yard.folder, 'shots.npz'));
      // The peaks of memory are to be those of the analysis.
      await making.stop();
      const [api, server] = await yard.listen('serve');

      const [small, large] = datasets.map((dataset) => ({
        program: 'analyze',
        input: { dataset, estimate },
      }));
      const ours = trialOf(api, small, judgeBy(peers, shots));
      await inTurns([ours], 1, WARM_UP);
      for (const setting of settings) {
        const trials = [ours, () => peers.time('numpy', setting)];
        const [own, theirs] = await inTurns(trials, setting === settings[0] ? PEER_ROUNDS : ROUNDS);
        report(
          'Analyze: 50 qubits, 1,000,000 shots, 1,000 observables',
          duration(own),
          `NumPy (${setting}): ${duration(theirs)}`,
          speedRatio(own, theirs),
        );
      }
      reportMemory(server, '1,000,000');
      const tenfold = trialOf(api, large, agreesWith(await api.run(small)));
      const [short, long] = await inTurns([ours, tenfold], ROUNDS);
      report(
        'Analyze: 10,000,000 shots',
        duration(long),
        `1,000,000 shots: ${duration(short)}`,
        speedRatio(long, short),
      );
      reportMemory(server, '10,000,000');
    }),
  );
}
