import { constants } from 'node:os';

export const HUNG_UP = 128 + constants.signals.SIGHUP;

/**
 * Resolves with the shell's exit status for the first signal that asks the process to stop. A later
 * one ends it at once, unless it comes so soon that it is the same one, passed on by `npx`.
 */
export function stopSignal(): Promise<number> {
  const onTerminal = process.stdout.isTTY;
  let firstAt: number | undefined;
  return new Promise((resolve) => {
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
      process.on(signal, () => {
        // Node undoes `nohup`, which shows only in that the output is not a terminal.
        if (signal === 'SIGHUP' && !onTerminal) return;
        const status = 128 + constants.signals[signal];
        firstAt ??= Date.now();
        if (Date.now() - firstAt > 500) process.exit(status);
        resolve(status);
      });
    }
  });
}
