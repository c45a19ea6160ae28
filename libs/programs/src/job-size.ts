import { InputError, LIMITS, formatBytes, type Path } from '@shotyard/contracts';

export function checkShardCount(count: number): void {
  if (count <= LIMITS.shards) return;
  const message = `The job would take more than ${LIMITS.shards} shards. Split it into smaller jobs.`;
  throw InputError.at(['input'], message);
}

/** Adds up the estimated size of a result, and refuses the part that takes it past the limit. */
export class ResultSize {
  #bytes = 0;

  add(bytes: number, path: Path): void {
    this.#bytes += bytes;
    if (this.#bytes <= LIMITS.resultBytes) return;
    const message =
      `With this, the result could reach ${formatBytes(this.#bytes)}; the limit is ` +
      `${formatBytes(LIMITS.resultBytes)}. Ask for fewer shots or values, or split the job.`;
    throw InputError.at(path, message);
  }
}
