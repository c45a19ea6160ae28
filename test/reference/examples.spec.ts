import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { Yard } from '../support/shotyard.ts';

const yard = new Yard({ SHOTYARD_ADMIN_KEY: undefined });
beforeAll(async () => void (await yard.listen('serve')));
afterAll(() => yard.close());

const examples = readdirSync('examples').filter((name) => /\.(json|yaml|qasm)$/.test(name));

it.each(examples)('runs examples/%s, and shows a histogram or a table', async (name) => {
  const { status, stdout } = await yard.run('run', join('examples', name));
  expect(status).toBe(0);
  expect(stdout).toMatch(/█|\d\.\d{4}|count +corrected|question +type/);
});
