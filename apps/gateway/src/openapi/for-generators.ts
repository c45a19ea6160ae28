// Spellings of JSON Schema that generators of clients can read, in place of zod's own.
import type { z } from 'zod';

export type JsonSchema = z.core.JSONSchema.BaseSchema;
type Named = [id: string, schema: JsonSchema];

const WRITTEN_LEVELS = 3;

const addressOf = (id: string): string => `#/components/schemas/${id}`;

/** A list may not hold itself, so its first levels are written out, and the rest left open. */
function unrolled([id, schema]: Named): Named {
  const list = schema.anyOf?.find(({ items }) => (items as JsonSchema)?.$ref === addressOf(id));
  if (!list) return [id, schema];
  const leaves = schema.anyOf!.filter(({ type }) => type !== 'array');
  const level = (left: number): JsonSchema =>
    left === 0 ? {} : { anyOf: [...leaves, { ...list, items: level(left - 1) }] };
  return [id, { ...schema, ...level(WRITTEN_LEVELS) }];
}

/** A branch of a named union needs a name if it has objects in it: `bases` gives `BasesMeasurement`. */
function withNamedBranches([id, schema]: Named): Named[] {
  const branches: Named[] = [];
  const oneOf = schema.oneOf?.map((branch) => {
    const fields = (branch.properties ?? {}) as Record<string, JsonSchema | undefined>;
    const tag = (fields.type ?? fields.kind)?.const;
    if (typeof tag !== 'string' || !JSON.stringify(fields).includes('"type":"object"'))
      return branch;
    const name = tag.replace(/(?:^|-)(.)/g, (_, letter: string) => letter.toUpperCase()) + id;
    branches.push([name, branch]);
    return { $ref: addressOf(name) };
  });
  return [[id, oneOf ? { ...schema, oneOf } : schema], ...branches];
}

/** A tuple is closed by its length, and not by `items: false`. */
export function closeByLength(schema: JsonSchema): void {
  if (schema.items !== false) return;
  delete schema.items;
  schema.maxItems = schema.prefixItems?.length;
}

export const forGenerators = (schemas: Named[]): Named[] =>
  schemas.map(unrolled).flatMap(withNamedBranches);
