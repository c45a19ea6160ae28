import { Readable } from 'node:stream';
import { InputError } from '@shotyard/contracts';
import type { JobContext } from '../program.ts';
import { outline, stretches } from '../sampler/stored-counts.ts';
import { joinStrings, moveBits, samplesOf, type Bitstrings, type Samples } from './bitstrings.ts';
import { readBitstrings } from './read-bitstrings.ts';
import { registerBits } from './registers.ts';
import type { SubspaceInput } from './schema.ts';

export const JOB = ['input', 'job'];
/** The counts are read this much at a time, so that few of them are ever held as text. */
const CHUNK_BYTES = 2 ** 20;

function* chunksOf(json: Uint8Array): Generator<Uint8Array> {
  for (let at = 0; at < json.length; at += CHUNK_BYTES) yield json.subarray(at, at + CHUNK_BYTES);
}

/** The counts of an earlier sampler job, pooled over its parameter values and the chosen PUBs. */
export async function samplerCounts(
  id: string,
  { pub: wanted, register }: SubspaceInput,
  job: JobContext,
): Promise<Samples> {
  const json = await job.earlierJobs.result(id, 'sampler', JOB);
  const read = (): Readable => Readable.from(chunksOf(json));
  const { pubs } = await outline(read);
  if (wanted !== undefined && wanted >= pubs.length) {
    throw InputError.at(['input', 'pub'], `The job's last PUB is number ${pubs.length - 1}.`);
  }
  const chosen = wanted === undefined ? [...pubs.keys()] : [wanted];
  const bits = new Map(chosen.map((pub) => [pub, registerBits(pubs[pub].registers, register)]));
  const sizes = new Set([...bits.values()].map(({ size }) => size));
  if (sizes.size > 1) {
    const message = `The job's PUBs have ${[...sizes].join(' and ')} bits. Choose one with "pub".`;
    throw InputError.at(JOB, message);
  }
  if (sizes.has(0)) throw InputError.at(['input', 'register'], 'The register has no bits.');

  const parts: Bitstrings[] = [];
  const weights: number[] = [];
  for await (const { json: stretch, pub } of stretches(read)) {
    if (pub === undefined || !bits.has(pub)) continue;
    const keys: string[] = [];
    for (const [, key, count] of stretch.toString('latin1').matchAll(/"([01 ]+)":(\d+)/g)) {
      keys.push(key);
      weights.push(Number(count));
    }
    if (keys.length > 0) parts.push(moveBits(readBitstrings(keys, JOB).strings, bits.get(pub)!));
  }
  if (parts.length === 0) throw InputError.at(JOB, 'The job has no shots.');
  return samplesOf(joinStrings(parts), weights);
}
