import { z, type ZodType } from 'zod';
import { closeByLength, forGenerators, type JsonSchema } from './for-generators.ts';

export type Direction = 'input' | 'output';

const mentioned: { schema: ZodType; io: Direction }[] = [];

/** A reference to a schema that has an id. The schema is converted only if the document is wanted. */
export function referTo(schema: ZodType, io: Direction): { $ref: string } {
  const id = schema.meta()?.id;
  if (!id) throw new Error('A schema in the OpenAPI document needs an id.');
  mentioned.push({ schema, io });
  return { $ref: `#/components/schemas/${id}` };
}

/** Every named schema that a route refers to, directly or not. */
export function componentSchemas(): Record<string, object> {
  const convert = (io: Direction): Record<string, JsonSchema> => {
    const schemas = mentioned.filter((each) => each.io === io).map((each) => each.schema);
    const { $defs } = z.toJSONSchema(z.union([...new Set(schemas)]), {
      io,
      // Answers may gain keys in later releases, which must not break a generated client.
      override: ({ jsonSchema }) => {
        delete jsonSchema.id;
        closeByLength(jsonSchema);
        if (io === 'output' && jsonSchema.additionalProperties === false) {
          delete jsonSchema.additionalProperties;
        }
      },
    });
    const text = JSON.stringify($defs).replaceAll('"#/$defs/', '"#/components/schemas/');
    return JSON.parse(text) as Record<string, JsonSchema>;
  };
  const all = forGenerators(Object.entries({ ...convert('output'), ...convert('input') }));
  return Object.fromEntries(all.sort(([a], [b]) => (a < b ? -1 : 1)));
}
