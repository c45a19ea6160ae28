import { defineConfig } from 'vitest/config';

export default defineConfig({
  resolve: { tsconfigPaths: true },
  test: {
    hookTimeout: 120_000,
    projects: [
      {
        extends: true,
        test: { name: 'unit', include: ['{apps,libs}/**/*.spec.ts'], testTimeout: 60_000 },
      },
      {
        extends: true,
        test: { name: 'integration', include: ['test/integration/*.spec.ts'], testTimeout: 120_000 },
      },
      {
        extends: true,
        test: { name: 'reference', include: ['test/reference/*.spec.ts'], testTimeout: 600_000 },
      },
    ],
  },
});
