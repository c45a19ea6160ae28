import { JobEndedError } from '@shotyard/client';
import type { Job } from '@shotyard/contracts';
import { progressBar } from '../display/progress.ts';
import { print, tell } from '../display/text.ts';
import type { Connection } from '../instance/connection.ts';

/** Waits for a job's end behind a progress bar. Unless it completed, says why and sets the exit status. */
export async function awaitCompletion(
  connection: Connection,
  id: string,
): Promise<Job | undefined> {
  const bar = progressBar();
  const told = new Set<string>();
  const show = (latest: Job): void => {
    const { waitingFor } = latest;
    if (waitingFor && !told.has(waitingFor)) tell(`Job ${id} waits for ${waitingFor}.`);
    if (waitingFor) told.add(waitingFor);
    bar.show(latest);
  };
  const job = await connection
    .persist((client) => client.wait(id, { onProgress: show }))
    .finally(() => bar.stop());
  if (job.status === 'completed') return job;
  tell(new JobEndedError(job).message);
  process.exitCode = 1;
  return undefined;
}

export async function showResult(connection: Connection, job: Job, asJson: boolean): Promise<void> {
  const json = await connection.persist((client) =>
    client.download('getJobResult', { id: job.id }),
  );
  if (asJson) {
    await print(json);
    await print('\n');
    return;
  }
  const { formatResult } = await import('../display/result.ts');
  const backends = new Set(job.backendChoices.map((choice) => choice.backend));
  const where = backends.size > 0 ? ` on ${[...backends].join(', ')}` : '';
  await print(`Job ${job.id}: ${job.program}${where}, seed ${job.seed}\n\n`);
  await print(formatResult(job, json));
}
