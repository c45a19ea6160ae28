import assert from 'node:assert/strict';
import { startAgent } from '../test/support/agent.ts';
import { THREE } from '../test/support/jobs.ts';
import { duration, inYard, median, report, scaled } from './measure.ts';

const RUN_SECONDS = 0.2;
const SHOTS = 1000;

/** From the start of the first run to the end of the last, by the driver's own clock. */
export function device(): Promise<void> {
  return inYard(async (yard) => {
    const count = Math.max(10, scaled(150));
    const [api] = await yard.listen('serve');
    const { command } = await startAgent(yard, api, { emulated: { runSeconds: RUN_SECONDS } });
    const job = {
      program: 'sampler',
      backend: 'lab',
      input: { pubs: [{ circuit: THREE }], shots: SHOTS },
    };
    await api.run(job);

    // One run to a job, so that compiling and reducing go on beside the device.
    const ids: string[] = [];
    for (let i = 0; i < count; i++) ids.push((await api.submit(job)).id);
    for (const id of ids) assert.equal((await api.ended(id)).status, 'completed');
    const { stderr } = await command.stop();

    const lines = [...stderr.matchAll(/busy from (\S+) to (\S+) ms/g)].slice(1);
    const spans = lines.map(([, from, to]) => [Number(from) / 1000, Number(to) / 1000]);
    assert.equal(spans.length, count);
    const gaps = spans.slice(1).map(([from], i) => from - spans[i][1]);
    const busy = spans.reduce((sum, [from, to]) => sum + to - from, 0);
    const share = busy / (spans.at(-1)![1] - spans[0][0]);
    const longest = Math.max(...gaps);
    report(
      `Lab device, ${count} jobs of one ${duration(RUN_SECONDS)} run`,
      `busy ${(100 * share).toFixed(1)}% of the time`,
      'target: 95%',
      `median gap ${duration(median(gaps))}, longest ${duration(longest)}, after run ${gaps.indexOf(longest) + 1}`,
    );
  });
}
