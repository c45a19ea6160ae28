import type { InlineCircuit } from '@shotyard/contracts';

/** Stored circuits, from the JSON text in which they are kept by id to the form that a job takes. */
export function parseCircuitSources(
  sources: Readonly<Record<string, string>>,
): Map<string, InlineCircuit> {
  return new Map(
    Object.entries(sources).map(([id, text]) => [id, JSON.parse(text) as InlineCircuit]),
  );
}
