import type { Circuit } from '@shotyard/circuit';
import type { Path } from '@shotyard/contracts';
import type { ZodLiteral, ZodObject, output } from 'zod';

type KeysSchema = ZodObject<{ library: ZodLiteral<string> }>;

/** Counts work that a circuit's size does not show, in steps of unrolling: about 60 ns each. */
export type Spend = (steps: number) => void;

/**
 * A family of circuits that is named by `{library: NAME, ...}`. Only the keys are stored, so once
 * released, the same keys must give the same circuit for ever. A new key needs a default that
 * changes nothing, and `.optional()` rather than `.default()` keeps the ids of stored circuits.
 */
export interface LibraryCircuit<Schema extends KeysSchema = KeysSchema> {
  /** A strict object whose `library` is the name. It has an `id` and `examples`, for OpenAPI. */
  readonly schema: Schema;
  /** At least the circuit's `countOperations`, found without building it. */
  operations(keys: output<Schema>, path: Path): number;
  /** Runs in the gateway too. `path` places the keys, for errors. */
  build(keys: output<Schema>, path: Path, spend: Spend): Circuit;
}
