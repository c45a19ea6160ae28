import type { Reporter, TestModule } from 'vitest/node';

/** Fails a run in which any test was skipped. */
export class NoSkipsReporter implements Reporter {
  onTestRunEnd(modules: readonly TestModule[]): void {
    for (const test of modules.flatMap(({ children }) => [...children.allTests('skipped')])) {
      console.error(`Skipped: ${test.fullName}`);
      process.exitCode = 1;
    }
  }
}
