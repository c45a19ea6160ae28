import type { Api } from '../test/support/api.ts';
import { duration, inYard, median, report, timed } from './measure.ts';
import { Peers } from './peers.ts';

const ROUNDS = 3;

/** Each peer is met in the precision that it computes in. */
const RIVALS: Record<string, { label: string; options: object }> = {
  aer: { label: 'Aer', options: {} },
  qsim: {
    label: 'qsim',
    options: { backend: 'statevector', backendOptions: { precision: 'single' } },
  },
};

interface Result {
  readonly pubs: { counts?: unknown[]; evs?: number[] }[];
}

async function fastestSetting(peers: Peers, peer: string, settings: string[]): Promise<string> {
  const seconds: number[] = [];
  for (const setting of settings) seconds.push(await peers.time(peer, setting));
  return settings[seconds.indexOf(Math.min(...seconds))];
}

async function meet(api: Api, peers: Peers, contest: string, title: string): Promise<void> {
  const { job, settings } = await peers.load(contest);
  for (const peer of Object.keys(settings)) {
    const { label, options } = RIVALS[peer];
    const setting = await fastestSetting(peers, peer, settings[peer]);
    // The peer has been warmed up by the search for its setting.
    await api.run({ ...job, ...options });
    const [ours, theirs]: number[][] = [[], []];
    // The two take turns, so that a change in the machine's speed meets both.
    for (let round = 0; round < ROUNDS; round++) {
      const [seconds, { pubs }] = await timed(() => api.run<Result>({ ...job, ...options }));
      await peers.judge(pubs[0].counts?.[0] ?? pubs[0].evs);
      ours.push(seconds);
      theirs.push(await peers.time(peer, setting));
    }
    report(
      peer === 'qsim' ? `${title}, single precision` : title,
      duration(median(ours)),
      `${label} (${setting}): ${duration(median(theirs))}`,
      `${(median(theirs) / median(ours)).toFixed(1)}x as fast`,
    );
  }
}

export function againstPeers(contest: string, title: string): Promise<void> {
  return inYard(async (yard) => {
    const [api] = await yard.listen('serve');
    const peers = new Peers();
    await meet(api, peers, contest, title).finally(() => peers.close());
  });
}
