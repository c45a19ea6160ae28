import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { packagePath } from '@shotyard/contracts';
import { afterAll, expect, it } from 'vitest';
import { sampler, THREE } from '../support/jobs.ts';
import { keyFor } from '../support/projects.ts';
import { Yard } from '../support/shotyard.ts';
import { mixedLoad } from './mixed-load.ts';

const CHECKS = [
  'not_a_server_error',
  'status_code_conformance',
  'content_type_conformance',
  'response_headers_conformance',
  'response_schema_conformance',
];

const yard = new Yard();
afterAll(() => yard.close());

it('gives Schemathesis no 5xx and no answer outside the OpenAPI document', async () => {
  const [api, server] = await yard.listen('serve', '--workers', '1');
  // It finds their ids in the lists, and so reaches results and datasets too.
  for (const document of mixedLoad(6)) await api.run(document);
  await api.ok('POST', '/v1/campaigns', { template: sampler(THREE), grid: { seed: [1, 2] } });
  await keyFor(api, 'other');

  const options = {
    header: `Authorization: Bearer ${api.key}`,
    checks: CHECKS.join(),
    phases: 'examples,fuzzing',
    seed: process.env.FUZZ_SEED ?? '1',
    'max-examples': process.env.FUZZ_EXAMPLES ?? '15',
    'request-timeout': '120',
    'max-redirects': '0',
    'suppress-health-check': 'all',
    'generation-database': 'none',
  };
  const words = Object.entries(options).map(([name, value]) => `--${name}=${value}`);
  const fuzzer = spawn(
    packagePath('.venv/bin/schemathesis'),
    ['run', `${api.url}/openapi.json`, '--no-shrink', '--no-color', ...words],
    {
      cwd: yard.folder,
      env: { SCHEMATHESIS_HOOKS: join(import.meta.dirname, 'fuzz_hooks.py'), PYTHONUTF8: '1' },
      stdio: ['ignore', 'pipe', 'inherit'],
    },
  );
  const [report] = await Promise.all([text(fuzzer.stdout), once(fuzzer, 'close')]);
  console.log(fuzzer.exitCode === 0 ? report.slice(report.indexOf('SUMMARY')) : report);
  expect(server.stderr.split('\n').filter((line) => line.includes('"level":50'))).toEqual([]);
  expect(fuzzer.exitCode).toBe(0);
  expect(report).toMatch(/[1-9]\d* generated/);
});
