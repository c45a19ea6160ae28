import { hasEnded, type Job } from '@shotyard/contracts';
import { Presets, SingleBar } from 'cli-progress';

/** A progress bar on a terminal. Into a file or a pipe it writes nothing. */
export function progressBar(): { show(job: Job): void; stop(): void } {
  const bar = new SingleBar(
    {
      format: '{bar} {status}, {value}/{total} shards, {duration_formatted}',
      stream: process.stderr,
      clearOnComplete: true,
      // With this off the bar leaves the terminal's modes alone, so a kill cannot spoil them.
      linewrap: true,
      gracefulExit: false,
    },
    Presets.shades_classic,
  );
  let started = false;
  return {
    show({ status, progress }) {
      if (hasEnded(status)) return;
      if (!started) bar.start(progress.total, progress.done, { status });
      started = true;
      bar.setTotal(progress.total);
      bar.update(progress.done, { status });
    },
    stop: () => bar.stop(),
  };
}
