import { execFile, execFileSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { packagePath } from '@shotyard/contracts';
import { afterAll, describe, it } from 'vitest';
import { startAgent } from '../support/agent.ts';
import { keyFor } from '../support/projects.ts';
import { Yard } from '../support/shotyard.ts';

/** As conftest.py writes it. */
interface Case {
  readonly name: string;
  readonly failure: string | null;
}

const NEWEST = packagePath('build/qiskit-newest');
const CLIENTS = { oldest: '', newest: NEWEST };
/** Such as `CLIENTS=newest CASES='service and resend'`. CASES is pytest's `-k`. */
const { CLIENTS: chosen = 'oldest newest', CASES = '' } = process.env;

if (!existsSync(NEWEST)) throw new Error('The newest client is missing: see docs/developing.md.');

const yard = new Yard();
afterAll(() => yard.close());

/** What a shell has after `eval "$(shotyard env)"`, and nothing of the developer's own. */
function shellWith(exports: string): NodeJS.ProcessEnv {
  const script = `${exports}\nexec "$0" -p 'JSON.stringify(process.env)'`;
  const env = { PATH: process.env.PATH, HOME: yard.folder };
  return JSON.parse(String(execFileSync('sh', ['-c', script, process.execPath], { env })));
}

async function runCases(client: string, env: NodeJS.ProcessEnv): Promise<Case[]> {
  const report = join(yard.folder, `${client}.json`);
  const words = ['-m', 'pytest', import.meta.dirname, '-q', '-k', CASES, `--cases=${report}`];
  const output = await new Promise<string>((resolve) => {
    const options = { env, cwd: yard.folder, timeout: 600_000, maxBuffer: 2 ** 26 };
    execFile(packagePath('.venv/bin/python'), words, options, (_, out, err) => resolve(out + err));
  });
  const cases: Case[] = existsSync(report) ? JSON.parse(readFileSync(report, 'utf8')) : [];
  if (process.env.VERBOSE) console.log(output);
  return cases.length > 0 ? cases : [{ name: 'runs its cases', failure: output }];
}

/** The clients run side by side, each in a project of its own. */
async function runClients(): Promise<[string, Case[]][]> {
  const [admin] = await yard.listen('serve', '--workers', '2');
  const emulated = { dynamicCircuits: true, seed: 1 };
  await startAgent(yard, admin, { name: 'lab', emulated });
  // It would overrule an address if `shotyard env` let it.
  writeFileSync(join(yard.folder, 'ibm-credentials.env'), `GLOBAL_SEARCH_URL=${admin.url}/none\n`);
  const clients = Object.entries(CLIENTS).filter(([client]) => chosen.includes(client));
  return Promise.all(
    clients.map(async ([client, PYTHONPATH]): Promise<[string, Case[]]> => {
      const { url, key } = await keyFor(admin, client);
      const { stdout, stderr, status } = await yard.start(['env'], { SHOTYARD_KEY: key }).ended;
      if (status !== 0) throw new Error(stderr);
      const env = {
        ...shellWith(stdout),
        PYTHONPATH,
        PYTEST_DISABLE_PLUGIN_AUTOLOAD: '1',
        OMP_NUM_THREADS: '1',
        QISKIT_PARALLEL: 'FALSE',
        CONFORMANCE_CLIENT: client,
        SHOTYARD_URL: url,
        SHOTYARD_KEY: key,
        SHOTYARD_ADMIN_KEY: admin.key,
      };
      return [client, await runCases(client, env)];
    }),
  );
}

// The cases are Python's, so their names are known only once they have run.
const outcomes = await runClients().catch(async (error: unknown) => {
  await yard.close();
  throw error;
});

describe.each(outcomes)('the %s client', (_, cases) => {
  for (const { name, failure } of cases) {
    it(name, () => {
      if (failure !== null) throw new Error(failure);
    });
  }
});
