import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { formatBytes } from '@shotyard/contracts';
import { endlessJob, qasm, sampler, sweepJob } from '../test/support/jobs.ts';
import { duration, inYard, median, peakBytes, report, timed } from './measure.ts';

const ROUNDS = 5;

/** A cat state with unequal weights, spread over all amplitudes and gathered again. */
function fullStateJob(width: number): object {
  const chain = `for int i in [1:${width - 1}] { cx q[i - 1], q[i]; }`;
  const gates = `ry(1) q[0]; ${chain} rx(0.7) q; ${chain} barrier q;`;
  const undo = `for int i in [${width - 1}:-1:1] { cx q[i - 1], q[i]; } rx(-0.7) q;`;
  const circuit = qasm(`qubit[${width}] q; bit[${width}] c; ${gates} ${undo} c = measure q;`);
  return sampler(circuit, { backend: 'statevector' });
}

/** The peaks of the worker and of all its processes are added up, as if they had come together. */
export function memory(width: number): Promise<void> {
  return inYard(async (yard) => {
    const [api] = await yard.listen('gateway');
    const worker = await yard.worker();
    const [seconds, { pubs }] = await timed(() =>
      api.run<{ pubs: { counts: object[] }[] }>(fullStateJob(width)),
    );
    assert.deepEqual(Object.keys(pubs[0].counts[0]), ['0'.repeat(width), '1'.repeat(width)]);
    const peak = [worker.child.pid!, ...worker.children('')].map(peakBytes).reduce((a, b) => a + b);
    const state = 16 * 2 ** width;
    assert(peak > state, 'The job did not fill a whole state vector.');
    report(
      `Peak worker memory, ${width} qubits (${duration(seconds)})`,
      `${(peak / 2 ** 30).toFixed(2)} GiB`,
      `state vector: ${formatBytes(state)}`,
      `${(peak / state).toFixed(2)}x as much`,
    );
  });
}

export function scaling(): Promise<void> {
  return inYard((first) =>
    inYard(async (second) => {
      const [one] = await first.listen('serve', '--workers', '1');
      const [two] = await second.listen('serve', '--workers', '2');
      const [slow, fast]: number[][] = [[], []];
      for (let round = 0; round < ROUNDS; round++) {
        const [onOne, expected] = await timed(() => one.run(sweepJob(400)));
        const [onTwo, answer] = await timed(() => two.run(sweepJob(400)));
        assert.deepEqual(answer, expected);
        slow.push(onOne);
        fast.push(onTwo);
      }
      const { progress } = await two.ended((await two.submit(sweepJob(400))).id);
      report(
        `A job of ${progress.total} shards, 2 cores`,
        duration(median(fast)),
        `1 core: ${duration(median(slow))}`,
        `${(median(slow) / median(fast)).toFixed(2)}x as fast`,
      );
    }),
  );
}

/** From the request until the process that was computing has gone. */
export function cancellation(): Promise<void> {
  return inYard(async (yard) => {
    const [api, server] = await yard.listen('serve');
    const times: number[] = [];
    for (let round = 0; round < ROUNDS; round++) {
      const { id } = await api.submit(endlessJob());
      assert.equal((await api.json('GET', `/v1/jobs/${id}?wait=3`)).status, 'running');
      const [busy] = server.children('compute.js').sort((a, b) => peakBytes(b) - peakBytes(a));
      const [seconds] = await timed(async () => {
        await api.ok('POST', `/v1/jobs/${id}/cancel`);
        while (existsSync(`/proc/${busy}`)) await sleep(1);
      });
      times.push(seconds);
    }
    report('Cancelling a running 24-qubit job', duration(median(times)), '', '');
  });
}
