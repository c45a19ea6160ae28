import { JobFailure } from '@shotyard/contracts';
import { ChunkWriter } from './chunk-writer.ts';

/**
 * A value that writes its own JSON: one too large to build as objects, or one with keys such as
 * "10", which an object would put in numeric order.
 */
export abstract class JsonSource {
  abstract writeJson(writer: ChunkWriter): void;
}

export function writeNumber(writer: ChunkWriter, value: number): void {
  if (!Number.isFinite(value)) {
    throw new JobFailure('not-finite', `A value of the result came to ${value}.`);
  }
  writer.ascii(String(value));
}

function writeList(writer: ChunkWriter, items: Iterable<unknown>): void {
  let before = '[';
  for (const item of items) {
    writer.ascii(before);
    writeValue(writer, item);
    before = ',';
  }
  writer.ascii(before === '[' ? '[]' : ']');
}

function writeObject(writer: ChunkWriter, object: object): void {
  let before = '{';
  for (const [key, value] of Object.entries(object)) {
    if (value === undefined) continue;
    writer.text(`${before}${JSON.stringify(key)}:`);
    writeValue(writer, value);
    before = ',';
  }
  writer.ascii(before === '{' ? '{}' : '}');
}

function writeValue(writer: ChunkWriter, value: unknown): void {
  if (typeof value === 'number') writeNumber(writer, value);
  else if (typeof value !== 'object' || value === null) writer.text(JSON.stringify(value));
  else if (value instanceof JsonSource) value.writeJson(writer);
  else if (Symbol.iterator in value) writeList(writer, value as Iterable<unknown>);
  else writeObject(writer, value);
}

/** Compact JSON in consecutive chunks. Typed arrays and other iterables become lists. */
export function encodeJson(value: unknown): Uint8Array[] {
  const writer = new ChunkWriter();
  writeValue(writer, value);
  return writer.finish();
}
