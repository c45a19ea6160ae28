import { hasEnded, type Job } from '@shotyard/contracts';
import { Presets, SingleBar } from 'cli-progress';

/** A progress bar on a terminal. Into a file or a pipe it writes nothing. */
export function countingBar(unit: string): {
  show(status: string, done: number, total: number): void;
  stop(): void;
} {
  const bar = new SingleBar(
    {
      format: `{bar} {status}, {value}/{total} ${unit}, {duration_formatted}`,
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
    show(status, done, total) {
      if (!started) bar.start(total, done, { status });
      started = true;
      bar.setTotal(total);
      bar.update(done, { status });
    },
    stop: () => bar.stop(),
  };
}

/** Of one job's shards. */
export function progressBar(): { show(job: Job): void; stop(): void } {
  const bar = countingBar('shards');
  return {
    show({ status, progress }) {
      if (!hasEnded(status)) bar.show(status, progress.done, progress.total);
    },
    stop: () => bar.stop(),
  };
}
