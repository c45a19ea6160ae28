import { execFileSync, spawn, type ChildProcess } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { DataDirectory } from '@shotyard/cli';
import { codeOf, packagePath } from '@shotyard/contracts';
import { ADMIN_KEY, Api } from './api.ts';

export type Environment = Record<string, string | undefined>;

/** For `expect.poll`. Only a test that fails waits this long. */
export const PATIENTLY = { timeout: 90_000 };

export interface Outcome {
  readonly status: number | null;
  readonly stdout: string;
  readonly stderr: string;
}

/** One `shotyard` command, run from the built package. */
export class Command {
  readonly child: ChildProcess;
  readonly ended: Promise<Outcome>;
  stdout = '';
  stderr = '';

  constructor(words: string[], environment: Environment) {
    // Nothing of the developer's own instance or servers may leak in.
    const inherited = Object.entries(process.env).filter(
      ([name]) => !/^(SHOTYARD_(?!LOOPBACK_ONLY$)|DATABASE_URL|REDIS_URL|PG)/.test(name),
    );
    this.child = spawn(process.execPath, [packagePath('dist/shotyard.js'), ...words], {
      env: { ...Object.fromEntries(inherited), ...environment },
    });
    this.child.stdout!.setEncoding('utf8').on('data', (text: string) => (this.stdout += text));
    this.child.stderr!.setEncoding('utf8').on('data', (text: string) => (this.stderr += text));
    this.ended = new Promise((resolve) =>
      this.child.on('close', (status) => {
        resolve({ status, stdout: this.stdout, stderr: this.stderr });
      }),
    );
  }

  printed(pattern: RegExp): Promise<RegExpExecArray> {
    return new Promise((resolve, reject) => {
      const look = (): void => {
        const match = pattern.exec(this.stdout);
        if (match) resolve(match);
      };
      this.child.stdout!.on('data', look);
      look();
      void this.ended.then(({ stderr }) => reject(new Error(`The command ended: ${stderr}`)));
    });
  }

  /** Its live child processes whose command lines contain a word. */
  children(word: string): number[] {
    return processTable()
      .filter(({ parent, command }) => parent === this.child.pid && command.includes(word))
      .map(({ pid }) => pid);
  }

  /** One may end by itself between being listed and being killed. */
  killChildren(word: string): void {
    for (const pid of this.children(word)) {
      try {
        process.kill(pid, 'SIGKILL');
      } catch (error) {
        if (codeOf(error) !== 'ESRCH') throw error;
      }
    }
  }

  stop(signal: NodeJS.Signals = 'SIGTERM'): Promise<Outcome> {
    this.child.kill(signal);
    this.child.kill('SIGCONT');
    return this.ended;
  }
}

interface ProcessEntry {
  readonly pid: number;
  readonly parent: number;
  readonly command: string;
}

/** Nothing if it has ended. */
function readProcess(pid: string): ProcessEntry[] {
  try {
    const [, state, parent] = /.*\) (\S) (\d+)/s.exec(readFileSync(`/proc/${pid}/stat`, 'utf8'))!;
    const command = readFileSync(`/proc/${pid}/cmdline`, 'utf8');
    return state === 'Z' ? [] : [{ pid: Number(pid), parent: Number(parent), command }];
  } catch {
    return [];
  }
}

/** A small Linux system may have no `ps`. */
function processTable(): ProcessEntry[] {
  if (process.platform === 'linux') return readdirSync('/proc').filter(Number).flatMap(readProcess);
  const table = String(execFileSync('ps', ['-A', '-ww', '-o', 'pid=,ppid=,state=,args=']));
  const rows = [...table.matchAll(/^ *(\d+) +(\d+) +[^Z\s]\S* +(.*)$/gm)];
  return rows.map(([, pid, parent, command]) => ({ pid: +pid, parent: +parent, command }));
}

export const isAlive = (pid: number): boolean => processTable().some((each) => each.pid === pid);

/** 0 if it has ended. */
export function residentBytes(pid: number): number {
  try {
    const kiB =
      process.platform === 'linux'
        ? /VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))![1]
        : String(execFileSync('ps', ['-o', 'rss=', '-p', `${pid}`]));
    return 1024 * Number(kiB);
  } catch {
    return 0;
  }
}

/** A temporary folder, a data directory in it, and all that is started on them. */
export class Yard {
  readonly folder = mkdtempSync(join(tmpdir(), 'shotyard-test-'));
  readonly data = join(this.folder, 'data');
  readonly environment: Environment;
  readonly #commands: Command[] = [];

  constructor(environment: Environment = {}) {
    this.environment = { SHOTYARD_DATA: this.data, SHOTYARD_ADMIN_KEY: ADMIN_KEY, ...environment };
  }

  /** Of the embedded Postgres of the instance that is up. */
  get databaseUrl(): string {
    return new DataDirectory(this.data).lock.holder()!.addresses!.databaseUrl!;
  }

  start(words: string[], environment: Environment = {}): Command {
    const command = new Command(words, { ...this.environment, ...environment });
    this.#commands.push(command);
    return command;
  }

  run(...words: string[]): Promise<Outcome> {
    return this.start(words).ended;
  }

  async listen(role: 'serve' | 'gateway', ...words: string[]): Promise<[Api, Command]> {
    const command = this.start([role, '--port', '0', ...words]);
    const [, url] = await command.printed(/listening on (\S+)\n/);
    return [new Api(url), command];
  }

  async worker(...words: string[]): Promise<Command> {
    const command = this.start(['worker', ...words]);
    await command.printed(/is ready/);
    return command;
  }

  async close(): Promise<void> {
    for (const command of this.#commands.reverse()) await command.stop();
    rmSync(this.folder, { recursive: true, force: true, maxRetries: 10 });
  }
}
