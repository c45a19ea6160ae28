import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Api } from '../test/support/api.ts';
import { duration, inYard, median, report, speedRatio, timed } from './measure.ts';
import { Peers, type Contest } from './peers.ts';

const ROUNDS = 3;

/** Each peer is met in the precision that it computes in. */
const RIVALS: Record<string, { label: string; options: object }> = {
  aer: { label: 'Aer', options: {} },
  stim: { label: 'Stim', options: {} },
  qsim: {
    label: 'qsim',
    options: { backend: 'statevector', backendOptions: { precision: 'single' } },
  },
};

interface Result {
  readonly pubs: { counts?: unknown[]; evs?: number[] }[];
}

interface Arena {
  readonly api: Api;
  readonly peers: Peers;
  readonly folder: string;
}

async function timeOurs(
  { api, peers, folder }: Arena,
  job: object,
  format: string,
): Promise<number> {
  if (format === 'json') {
    const [seconds, { pubs }] = await timed(() => api.run<Result>(job));
    await peers.judge(pubs[0].counts?.[0] ?? pubs[0].evs);
    return seconds;
  }
  const [seconds, bytes] = await timed(async () => {
    const { id } = await api.ended((await api.submit(job)).id);
    return api.bytes(id, format);
  });
  writeFileSync(join(folder, 'result.npz'), bytes);
  await peers.judge(join(folder, 'result.npz'));
  return seconds;
}

async function meet(arena: Arena, contest: Contest, peer: string, title: string): Promise<void> {
  const { label, options } = RIVALS[peer];
  const job = { ...contest.job, ...options };
  const factor = contest.once[peer];
  const [setting, best] = await arena.peers.fastest(peer, contest.settings[peer]);
  // The peer has been warmed up by the search for its setting.
  await timeOurs(arena, job, contest.format);
  const [ours, theirs]: number[][] = [[], []];
  // The two take turns, so that a change in the machine's speed meets both.
  for (let round = 0; round < ROUNDS; round++) {
    ours.push(await timeOurs(arena, job, contest.format));
    theirs.push(factor ? factor * best : await arena.peers.time(peer, setting));
  }
  const scaled = factor && factor > 1 ? `, from 1/${factor} of the shots` : '';
  report(
    peer === 'qsim' ? `${title}, single precision` : title,
    duration(median(ours)),
    `${label} (${setting}${scaled}): ${duration(median(theirs))}`,
    speedRatio(median(ours), median(theirs)),
  );
}

export function againstPeers(name: string, title: string): Promise<void> {
  return inYard(async (yard) => {
    const [api] = await yard.listen('serve');
    const peers = new Peers();
    const arena = { api, peers, folder: yard.folder };
    try {
      const contest = await peers.load(name);
      for (const peer of Object.keys(contest.settings)) await meet(arena, contest, peer, title);
    } finally {
      peers.close();
    }
  });
}
