import { globSync, readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { resolve } from 'node:path';
import { defineConfig } from 'vitest/config';
import { LongestFirstSequencer } from './scripts/longest-first-sequencer.ts';
import { NoSkipsReporter } from './scripts/no-skips-reporter.ts';

const UNIT = '{apps,libs}/*/src/**/*.spec.ts';

/** A replaced module would stay so for later files in its process. */
const mocking = globSync(UNIT).filter((path) =>
  /\bvi\.(mock|doMock|resetModules)\(/.test(readFileSync(path, 'utf8')),
);

export default defineConfig({
  resolve: { tsconfigPaths: true },
  test: {
    reporters: process.env.FAIL_ON_SKIP ? ['default', new NoSkipsReporter()] : ['default'],
    // Much of a test of real processes is waiting, so three run at a time even on two cores.
    maxWorkers: Math.max(3, Math.floor(availableParallelism() / 2)),
    sequence: { sequencer: LongestFirstSequencer },
    hookTimeout: 120_000,
    env: {
      // No test may reach a vendor, whatever address it forgets to set.
      SHOTYARD_LOOPBACK_ONLY: '1',
      // The tests start the command hundreds of times.
      NODE_COMPILE_CACHE: resolve('node_modules/.cache/compiled'),
    },
    projects: [
      {
        extends: true,
        test: {
          name: 'unit',
          include: [UNIT],
          exclude: mocking,
          // Files share processes, and so import the libraries once.
          isolate: false,
          testTimeout: 60_000,
        },
      },
      {
        extends: true,
        test: { name: 'mocking', include: mocking, testTimeout: 60_000 },
      },
      {
        extends: true,
        test: {
          name: 'integration',
          include: ['test/integration/*.spec.ts'],
          isolate: false,
          testTimeout: 120_000,
        },
      },
      {
        extends: true,
        test: { name: 'reference', include: ['test/reference/*.spec.ts'], testTimeout: 600_000 },
      },
      {
        extends: true,
        test: {
          name: 'conformance',
          include: ['test/conformance/*.spec.ts'],
          testTimeout: 600_000,
        },
      },
      {
        extends: true,
        test: { name: 'dashboard', include: ['test/dashboard/*.spec.ts'], testTimeout: 120_000 },
      },
      {
        extends: true,
        test: { name: 'faults', include: ['test/faults/*.spec.ts'], testTimeout: 600_000 },
      },
    ],
  },
});
