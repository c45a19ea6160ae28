import { totalmem } from 'node:os';

/** The memory that shards may use here by default: nine tenths of the machine's or container's. */
export function machineMemoryBytes(): number {
  return Math.floor(0.9 * Math.min(totalmem(), process.constrainedMemory() || Infinity));
}
