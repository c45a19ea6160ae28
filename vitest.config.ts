import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';
import { NoSkipsReporter } from './scripts/no-skips-reporter.ts';

export default defineConfig({
  resolve: { tsconfigPaths: true },
  test: {
    reporters: process.env.FAIL_ON_SKIP ? ['default', new NoSkipsReporter()] : ['default'],
    // Most of an integration test is waiting, so two run at a time even on two cores.
    maxWorkers: Math.max(2, Math.floor(availableParallelism() / 2)),
    hookTimeout: 120_000,
    // No test may reach a vendor, whatever address it forgets to set.
    env: { SHOTYARD_LOOPBACK_ONLY: '1' },
    projects: [
      {
        extends: true,
        test: { name: 'unit', include: ['{apps,libs}/**/*.spec.ts'], testTimeout: 60_000 },
      },
      {
        extends: true,
        test: {
          name: 'integration',
          include: ['test/integration/*.spec.ts'],
          testTimeout: 120_000,
        },
      },
      {
        extends: true,
        test: { name: 'reference', include: ['test/reference/*.spec.ts'], testTimeout: 600_000 },
      },
      {
        extends: true,
        test: { name: 'faults', include: ['test/faults/*.spec.ts'], testTimeout: 600_000 },
      },
    ],
  },
});
