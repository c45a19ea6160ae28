import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { formatBytes, packagePath } from '@shotyard/contracts';
import { sharedData } from '../test/reference/sources.ts';
import { ask } from './ask.ts';
import {
  duration,
  inYard,
  median,
  peakBytes,
  report,
  scaled,
  speedRatio,
  timed,
} from './measure.ts';
import { PythonProcess } from './python-process.ts';
import { heisenbergChain, methaneDimer, type Workload } from './subspace-workloads.ts';

const ENVIRONMENT = 'build/subspace-peers';
const DIMER = sharedData('hamiltonians/fulqrum/ch4_dimer_jw.json.xz');
const ROUNDS = 3;

/** The largest residual, for all. */
const TOLERANCE = 1e-6;

interface Outcome {
  readonly seconds: number;
  readonly energy: number;
  /** The peak of the process that computes, with its interpreter. */
  readonly bytes: number;
}

/** From sending the job to having its result. Memory is that of the first job of a new server. */
function runOurs(workload: Workload): Promise<Outcome & { readonly serverBytes: number }> {
  const body = JSON.stringify({
    program: 'subspace',
    input: { ...workload, tolerance: TOLERANCE },
  });
  return inYard(async (yard) => {
    const [api, server] = await yard.listen('serve');
    const run = async (): Promise<{ energies: number[] }> => {
      const { id } = await ask<{ id: string }>(api, 'POST', '/v1/jobs?wait=60', body);
      return ask(api, 'GET', `/v1/jobs/${id}/result`);
    };
    const { energies } = await run();
    const bytes = Math.max(...server.children('compute.js').map(peakBytes));
    const serverBytes = peakBytes(server.child.pid!);
    const times = [];
    for (let round = 0; round < ROUNDS; round++) times.push((await timed(run))[0]);
    return { seconds: median(times), energy: energies[0], bytes, serverBytes };
  });
}

/** Each run has a new process, so that the peak of memory is its own. See peers/subspace.py. */
async function runPeer(workload: Workload, setting: string, energy: number): Promise<Outcome> {
  const peer = new PythonProcess(ENVIRONMENT, 'subspace.py');
  try {
    const relative = TOLERANCE / Math.abs(energy);
    const outcome = await peer.ask<Outcome>({
      ...workload,
      setting,
      tolerance: TOLERANCE,
      relative,
    });
    assert(
      Math.abs(outcome.energy - energy) < 1e-8,
      `${setting}: ${outcome.energy}, not ${energy}.`,
    );
    return outcome;
  } finally {
    peer.close();
  }
}

async function meet(title: string, workload: Workload, settings: string[]): Promise<void> {
  const ours = await runOurs(workload);
  for (const setting of settings) {
    const theirs = await runPeer(workload, setting, ours.energy);
    report(
      title,
      `${duration(ours.seconds)}, ${formatBytes(ours.bytes)} (server ${formatBytes(ours.serverBytes)})`,
      `${setting}: ${duration(theirs.seconds)}, ${formatBytes(theirs.bytes)}`,
      `${speedRatio(ours.seconds, theirs.seconds)}, ${(ours.bytes / theirs.bytes).toFixed(2)} of the memory`,
    );
  }
}

export async function subspace(): Promise<void> {
  if (!existsSync(packagePath(ENVIRONMENT))) {
    throw new Error(`These peers need an environment in ${ENVIRONMENT}. See docs/benchmarks.md.`);
  }
  const chain = (dimension: number, settings: string[]): Promise<void> =>
    meet(
      `Heisenberg 40, ${dimension.toLocaleString('en')} bitstrings`,
      heisenbergChain(dimension),
      settings,
    );
  await chain(scaled(1_000_000), ['Fulqrum with eigsh', 'Fulqrum with Davidson']);
  const halves = Math.round(Math.sqrt(scaled(90_000)));
  await meet(
    `Methane dimer, 48 qubits, ${halves} x ${halves} half-strings`,
    methaneDimer(DIMER, halves),
    ['Fulqrum with Davidson'],
  );
  await chain(scaled(200_000), ['solve_qubit']);
}
