import { documentOf, type JobOutline } from '@shotyard/contracts';
import { outlineJobCircuit, parseCircuitSources, parseJobDocument } from '@shotyard/programs';
import type { JobSource } from '@shotyard/store';

export function documentToJson(source: JobSource): { json: Uint8Array } {
  return { json: Buffer.from(JSON.stringify(documentOf(source))) };
}

export function circuitOfJob({ source, index }: { source: JobSource; index: number }): JobOutline {
  const { input } = parseJobDocument(documentOf(source));
  return outlineJobCircuit(input, parseCircuitSources(source.circuits), index);
}
