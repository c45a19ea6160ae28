// In a checkout there is no bundle yet, and `prepare` builds the native kernels after it.
import { existsSync } from 'node:fs';

if (!existsSync('scripts/build.ts')) await import('../dist/install.js');
