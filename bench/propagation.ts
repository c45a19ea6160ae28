import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { formatBytes, packagePath } from '@shotyard/contracts';
import type { Api } from '../test/support/api.ts';
import { duration, inYard, median, peakBytes, report, speedRatio, timed } from './measure.ts';
import { PythonProcess } from './python-process.ts';

const ENVIRONMENT = 'build/propagation-peers';
const ROUNDS = 3;

/** One run. The terms are ours at their peak, and a peer's at the end. */
interface Outcome {
  readonly seconds: number;
  readonly value: number;
  readonly terms: number;
}

async function withPeers(work: (peers: PythonProcess) => Promise<void>): Promise<void> {
  if (!existsSync(packagePath(ENVIRONMENT))) {
    throw new Error(`These peers need an environment in ${ENVIRONMENT}. See docs/benchmarks.md.`);
  }
  const peers = new PythonProcess(ENVIRONMENT, 'propagation.py');
  try {
    await work(peers);
  } finally {
    peers.close();
  }
}

type Lists = Record<'evs' | 'peakTerms' | 'discardedTwoNorm', number[]>;

async function runOurs(api: Api, job: object): Promise<Outcome & { readonly lost: number }> {
  const [seconds, { pubs }] = await timed(() => api.run<{ pubs: Lists[] }>(job));
  const [{ evs, peakTerms, discardedTwoNorm }] = pubs;
  return { seconds, value: evs[0], terms: peakTerms[0], lost: discardedTwoNorm[0] };
}

function described({ seconds, value, terms }: Outcome): string {
  return `${duration(seconds)}, ${terms.toLocaleString('en')} terms, value ${value.toFixed(6)}`;
}

function middle(outcomes: readonly Outcome[]): Outcome {
  return { ...outcomes[0], seconds: median(outcomes.map(({ seconds }) => seconds)) };
}

/** See peers/propagation.py. */
export function propagation(work: string, title: string): Promise<void> {
  return withPeers((peers) =>
    inYard(async (yard) => {
      const [api] = await yard.listen('serve');
      const job = await peers.ask<object>({ work });
      const { terms, lost } = await runOurs(api, job);
      const short = `short ${work}`;
      const exact = await runOurs(api, await peers.ask({ work: short }));

      const meet = async (
        peer: string,
        setting: number,
        label: string,
        rounds: number,
      ): Promise<void> => {
        const check = await peers.ask<Outcome>({ work: short, peer, setting });
        assert(Math.abs(check.value - exact.value) < 1e-10, 'The exact values do not agree.');
        const [ours, theirs]: Outcome[][] = [[], []];
        for (let round = 0; round < ROUNDS; round++) {
          ours.push(await runOurs(api, job));
          if (round < rounds) theirs.push(await peers.ask({ work, peer, setting }));
        }
        const [our, their] = [middle(ours), middle(theirs)];
        const ratio = speedRatio(our.seconds, their.seconds);
        report(title, described(our), `${peer} (${label}): ${described(their)}`, ratio);
        // All drop the terms below one cutoff, but not at the same moments.
        assert(Math.abs(our.value - their.value) < lost, 'The truncated values do not agree.');
      };

      const cores = availableParallelism();
      await meet('monoprop', cores, `${cores} threads`, ROUNDS);
      await meet('propaq', cores, `${cores} threads`, ROUNDS);
      // It has no threads. Its setting is the most terms, for which it allocates beforehand.
      await meet('pauli-prop', 2 * terms, 'one run', 1);
    }),
  );
}

/** The whole computing process is counted, Node included, so the terms are made many. */
export function propagationMemory(): Promise<void> {
  return withPeers((peers) =>
    inYard(async (yard) => {
      const [api, server] = await yard.listen('serve');
      const job = await peers.ask<object>({ work: 'kicked-ising' });
      const { terms } = await runOurs(api, { ...job, backendOptions: { minCoefficient: 3e-6 } });
      const peak = Math.max(...server.children('compute.js').map(peakBytes));
      report(
        `Peak memory, 127 qubits, ${terms.toLocaleString('en')} terms`,
        formatBytes(peak),
        '',
        `${(peak / terms).toFixed(0)} bytes a term`,
      );
    }),
  );
}
