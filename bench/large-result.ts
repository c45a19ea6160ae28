import assert from 'node:assert/strict';
import { formatBytes } from '@shotyard/contracts';
import { qasm, sampler } from '../test/support/jobs.ts';
import { duration, inYard, peakBytes, report, scaled, timed } from './measure.ts';

const SHOTS = scaled(10_000_000);
const WIDTH = 50;

/** Nearly every shot is another bitstring, so the result is as large as it can be. */
const CIRCUIT = qasm(`qubit[${WIDTH}] q; bit[${WIDTH}] c; h q; cz q[0], q[1]; c = measure q;`);

/** The least that a shot takes in each format. */
const BYTES_A_SHOT = { json: WIDTH, npz: WIDTH / 8, csv: WIDTH };

export function largeResult(): Promise<void> {
  return inYard(async (yard) => {
    const [api, gateway] = await yard.listen('gateway');
    await yard.worker();
    const peak = (): string => `${Math.round(peakBytes(gateway.child.pid!) / 1e6)} MB`;
    const atStart = peak();
    const input = { pubs: [{ circuit: CIRCUIT }], shots: SHOTS };
    const job = await api.ended((await api.submit(sampler(CIRCUIT, { seed: 1, input }))).id);
    assert.equal(job.status, 'completed', job.error?.message);
    for (const [format, least] of Object.entries(BYTES_A_SHOT)) {
      let bytes = 0;
      const [seconds] = await timed(async () => {
        const { body } = await api.ok('GET', `/v1/jobs/${job.id}/result?format=${format}`);
        for await (const chunk of body as ReadableStream<Uint8Array>) bytes += chunk.length;
      });
      assert(bytes >= least * SHOTS, `The ${format} file has only ${bytes} bytes.`);
      report(
        `Peak gateway memory, ${SHOTS.toLocaleString('en')} shots on ${WIDTH} qubits, after ${formatBytes(bytes)} of ${format} (${duration(seconds)})`,
        peak(),
        `at its start: ${atStart}`,
        '',
      );
    }
  });
}
