import { afterAll, beforeAll, expect, it } from 'vitest';
import { Yard } from '../support/shotyard.ts';

const yard = new Yard();
let document;
beforeAll(async () => {
  const [api] = await yard.listen('gateway');
  document = await (await fetch(`${api.url}/openapi.json`)).json();
});
afterAll(() => yard.close());

it('is the one that is committed; `npm run openapi` rewrites that', async () => {
  const text = `${JSON.stringify(document, null, 2)}\n`;
  await expect(text).toMatchFileSnapshot('../../docs/openapi.json');
});

it('has every schema that it refers to', () => {
  const names = [...JSON.stringify(document).matchAll(/"\$ref":"([^"]*)"/g)].map(([, to]) => to);
  const known = Object.keys(document.components.schemas).map((id) => `#/components/schemas/${id}`);
  expect(new Set(names)).toEqual(new Set(known));
});

it('types every body, answer and error, with an example', () => {
  const hasExample = (schema) =>
    schema.$ref
      ? hasExample(document.components.schemas[schema.$ref.split('/').at(-1)])
      : Boolean(schema.examples ?? (schema.oneOf ?? schema.anyOf)?.every(hasExample));
  const isComplete = ({ schema, example }) =>
    schema && (example || schema.format === 'binary' || hasExample(schema));
  const gaps = [];
  for (const [path, methods] of Object.entries(document.paths)) {
    for (const [method, { requestBody, responses, summary }] of Object.entries(methods)) {
      if (!summary) gaps.push(`${method} ${path}`);
      const bodies = { ...responses, ...(requestBody && { request: requestBody }) };
      for (const [name, { content }] of Object.entries(bodies)) {
        if (name === '204' || (content && Object.values(content).every(isComplete))) continue;
        gaps.push(`${method} ${path} ${name}`);
      }
    }
  }
  expect(gaps).toEqual([]);
});
