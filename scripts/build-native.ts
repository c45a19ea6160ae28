// Builds the native kernels if they are missing or stale, and fails if it cannot.
import { buildAddon } from '@shotyard/engines';

const outcome = await buildAddon();
if (!outcome.built) {
  console.error(`The native kernels were not built: ${outcome.reason}`);
  process.exitCode = 1;
}
