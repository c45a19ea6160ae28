import { defineConfig } from 'vitest/config';

export default defineConfig({
  resolve: { tsconfigPaths: true },
  test: { include: ['{apps,libs}/**/*.spec.ts'], testTimeout: 60_000 },
});
