// Writes the client's types and its table of routes from the OpenAPI document.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { compile, type JSONSchema } from 'json-schema-to-typescript';

type Content = Record<string, { schema: JSONSchema }>;

interface Operation {
  operationId: string;
  summary: string;
  parameters?: { name: string; in: string; required?: boolean; schema: JSONSchema }[];
  requestBody?: { content: Content };
  responses: Record<string, { content?: Content }>;
}

interface OpenApi {
  paths: Record<string, Record<string, Operation>>;
  components: { schemas: Record<string, JSONSchema> };
}

const JSON_TYPE = 'application/json';

/** The generator knows an earlier draft of JSON Schema, which spells tuples with `items`. */
function toEarlierDraft(key: string, value: unknown): unknown {
  if (key === 'examples' || key === 'example') return undefined;
  if (typeof value !== 'object' || value === null || !('prefixItems' in value)) return value;
  const { prefixItems: items, ...rest } = value as { prefixItems: unknown[] };
  return { ...rest, items, minItems: items.length, maxItems: items.length };
}

/** Elsewhere the bounds on a list's length would become a union of tuples. */
function withoutLengths(_: string, value: unknown): unknown {
  const schema = value as JSONSchema | null;
  if (schema?.type !== 'array' || Array.isArray(schema.items)) return value;
  return { ...schema, minItems: undefined, maxItems: undefined };
}

function objectOf(fields: [name: string, schema: JSONSchema, required?: boolean][]): JSONSchema {
  return {
    type: 'object',
    properties: Object.fromEntries(fields.map(([name, schema]) => [name, schema])),
    required: fields.filter(([, , required = true]) => required).map(([name]) => name),
  };
}

function describeOperation(operation: Operation): JSONSchema {
  const { summary, parameters = [], requestBody, responses } = operation;
  const fields = parameters.map((each): [string, JSONSchema, boolean] => {
    return [each.name, each.schema, each.required ?? false];
  });
  if (requestBody) {
    fields.push(['body', requestBody.content[JSON_TYPE]?.schema ?? { tsType: 'Uint8Array' }, true]);
  }
  const [, { content }] = Object.entries(responses).find(([status]) => status.startsWith('2'))!;
  const answer = content?.[JSON_TYPE]?.schema ?? { tsType: content ? 'never' : 'void' };
  const request = fields.length > 0 ? objectOf(fields) : { tsType: 'Record<string, never>' };
  const both = objectOf([
    ['request', request],
    ['answer', answer],
  ]);
  return { description: summary, ...both };
}

/** A program's document is the schema `XJob`, and its result `XResult`. */
function describePrograms({ schemas }: OpenApi['components']): JSONSchema {
  const documents = schemas.JobDocument.oneOf ?? schemas.JobDocument.anyOf!;
  return objectOf(
    documents.map(({ $ref }) => {
      const { program } = schemas[$ref!.split('/').at(-1)!].properties!;
      const both = objectOf([
        ['document', { $ref }],
        ['result', { $ref: $ref!.replace(/Job$/, 'Result') }],
      ]);
      return [(program as JSONSchema).const as string, both];
    }),
  );
}

export async function generateClient(documentPath: string, folder: string): Promise<void> {
  const text = JSON.stringify(JSON.parse(readFileSync(documentPath, 'utf8'), toEarlierDraft));
  const { paths, components } = JSON.parse(
    text.replaceAll('#/components/schemas/', '#/definitions/'),
    withoutLengths,
  ) as OpenApi;
  const operations = Object.entries(paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, operation]) => ({ path, method, ...operation })),
  );
  const definitions = {
    ...components.schemas,
    Programs: describePrograms(components),
  };
  const root = objectOf(operations.map((each) => [each.operationId, describeOperation(each)]));
  const types = await compile({ ...root, definitions }, 'Operations', {
    additionalProperties: false,
    unreachableDefinitions: true,
    bannerComment: `// Generated from ${documentPath}.`,
    format: false,
  });
  const routes = operations.map(({ operationId, method, path, parameters = [], requestBody }) => {
    const headers = parameters.filter((each) => each.in === 'header').map(({ name }) => name);
    return `  ${operationId}: ${JSON.stringify({ method: method.toUpperCase(), path, headers, takesBody: !!requestBody })},`;
  });
  mkdirSync(folder, { recursive: true });
  writeFileSync(
    `${folder}/types.ts`,
    types.replace(/^ \* (This interface was referenced by|via the `definition`).*\n/gm, ''),
  );
  writeFileSync(
    `${folder}/routes.ts`,
    'export const ROUTES: Record<string, { method: string; path: string; headers: string[]; takesBody: boolean }> = ' +
      `{\n${routes.join('\n')}\n};\n`,
  );
}
