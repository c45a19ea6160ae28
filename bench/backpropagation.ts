import { duration, inYard, median, report, speedRatio, timed } from './measure.ts';
import { Peers } from './peers.ts';

const WARM_UP = 2;
const ROUNDS = 5;

/** The peer takes too long to be repeated. Its judge prints the number of terms of every answer. */
export function backpropagation(): Promise<void> {
  return inYard(async (yard) => {
    const [api] = await yard.listen('serve');
    const peers = new Peers();
    try {
      const { job, settings } = await peers.load('obp');
      const theirs = await peers.time('obp', settings.obp[0]);
      const times: number[] = [];
      let terms = 0;
      for (let round = -WARM_UP; round < ROUNDS; round++) {
        const [seconds, bytes] = await timed(async () =>
          api.bytes((await api.ended((await api.submit(job)).id)).id),
        );
        const [observable] = (JSON.parse(String(bytes)) as { observables: object[] }).observables;
        await peers.judge(observable);
        terms = Object.keys(observable).length;
        if (round >= 0) times.push(seconds);
      }
      const ours = median(times);
      report(
        `Heisenberg chain of 50, to ${terms} terms`,
        duration(ours),
        `qiskit-addon-obp: ${duration(theirs)}`,
        speedRatio(ours, theirs),
      );
    } finally {
      peers.close();
    }
  });
}
