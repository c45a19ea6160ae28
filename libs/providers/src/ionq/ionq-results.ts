import type { RandomStream } from '@shotyard/linalg';
import { z } from 'zod';
import { Malformed } from '../http/failures.ts';
import { route, type VendorApi } from '../http/vendor-api.ts';
import { bitstringsOfRows, jobIdSchema } from '../outcome.ts';
import { rebuildShots, type Weighted } from './rebuild-shots.ts';

export const jobSchema = z.object({
  id: jobIdSchema,
  status: z.enum(['submitted', 'ready', 'started', 'completed', 'failed', 'canceled']),
  name: z.string().nullish(),
  child_job_ids: z.array(jobIdSchema).nullish(),
  failure: z.object({ message: z.string().nullish(), error: z.string().nullish() }).nullish(),
  results: z.record(z.string(), z.unknown()).nullish(),
});
export type Job = z.output<typeof jobSchema>;

const artifactSchema = z.object({ id: z.string() });
const linkSchema = z.object({ url: z.string() });
const decimalsSchema = z.array(z.union([z.string(), z.int()]));
const registersSchema = z.object({
  shots: z.array(z.object({ registers: z.object({ output_all: z.unknown() }) })),
});
const probabilitiesSchema = z.record(z.string(), z.number().min(0).max(1.000001));

/** In a list of integers, those that `JSON.parse` would round. */
const LONG_INTEGER = /([[,]\s*)(\d{16,})(?=\s*[,\]])/g;

export interface Reading {
  /** The qubits of the job. */
  readonly width: number;
  readonly measured: readonly number[];
  readonly shots: number;
  /** The machine took shots, which the ideal simulator does not. */
  readonly isMeasured: boolean;
  readonly random: RandomStream;
}

export interface CircuitResult {
  readonly shots: string[];
  readonly rebuilt: boolean;
}

/** Qubit 0 is the lowest bit of the integer. */
function bitstringOf(decimal: string | number, { width, measured }: Reading): string {
  const digits = /^\d{1,400}$/.test(String(decimal)) ? BigInt(decimal).toString(2) : undefined;
  if (digits === undefined || digits.length > width) {
    throw new Malformed(`an outcome is not an integer of ${width} bits`);
  }
  return measured.reduce((text, qubit) => (digits[digits.length - 1 - qubit] ?? '0') + text, '');
}

/** A result is an artifact under the name of its format or, in older answers, a link. */
async function download(
  api: VendorApi,
  { id, results }: Job,
  kind: string,
  version: 'v1' | 'v2',
): Promise<string | undefined> {
  const artifact = artifactSchema.safeParse(results?.[`ionq.result.${kind}.json.${version}`]).data;
  if (artifact) return api.send('GET', route`/jobs/${id}/artifacts/${artifact.id}`);
  const link = version === 'v1' ? linkSchema.safeParse(results?.[kind]).data : undefined;
  return link && api.send('GET', api.resolve(link.url));
}

async function realShots(
  api: VendorApi,
  job: Job,
  reading: Reading,
): Promise<string[] | undefined> {
  const decimals = await download(api, job, 'shots', 'v1');
  if (decimals !== undefined) {
    const outcomes = api.parse(decimals.replace(LONG_INTEGER, '$1"$2"'), decimalsSchema);
    return outcomes.map((outcome) => bitstringOf(outcome, reading));
  }
  const registers = await download(api, job, 'shots', 'v2');
  if (registers === undefined) return undefined;
  const rows = api.parse(registers, registersSchema).shots.map((s) => s.registers.output_all);
  return bitstringsOfRows(rows, reading.width, reading.measured);
}

/** The shots of a completed job of one circuit. */
export async function readResult(
  api: VendorApi,
  job: Job,
  reading: Reading,
): Promise<CircuitResult> {
  const shots = reading.isMeasured ? await realShots(api, job, reading) : undefined;
  if (shots) return { shots, rebuilt: false };
  const text = await download(api, job, 'probabilities', 'v1');
  if (text === undefined) throw new Malformed('it has no result in a known format');
  const outcomes = Object.entries(api.parse(text, probabilitiesSchema)).map(
    ([decimal, probability]): Weighted => [bitstringOf(decimal, reading), probability],
  );
  return { shots: rebuildShots(outcomes, reading, reading.random), rebuilt: true };
}
