import { totalmem } from 'node:os';

/** All the memory of this machine, or of its container. */
export const MACHINE_BYTES = Math.min(totalmem(), process.constrainedMemory() || Infinity);

/** The memory that shards may use here by default. */
export function machineMemoryBytes(): number {
  return Math.floor(0.9 * MACHINE_BYTES);
}
