// Builds the native kernels at installation. Shotyard works without them, so this never fails.
import { buildAddon } from '@shotyard/engines';
import { slowKernelsNotice } from './slow-kernels-notice.ts';

const outcome = await buildAddon();
if (!outcome.built) console.error(slowKernelsNotice(outcome.reason));
