import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { SetupError } from '@shotyard/contracts';
import { readIfPresent } from '../instance/private-file.ts';
import { commandLine } from '../instance/processes.ts';
import { findBinaries, type Account } from './binaries.ts';

export const USER = 'shotyard';

/** Postgres refuses to run as root. This id is `nobody` on most systems. */
const NOBODY = 65534;
/** Higher than any system's process ids. */
const NO_PROCESS = 2 ** 31 - 1;
const LONGEST_LOG = 2 ** 24;

/** The files of an embedded Postgres, and the running of its programs on them. */
export class Cluster {
  readonly #folder: string;
  readonly #log: string;
  readonly #account: Account;
  readonly #binaries: string;
  /** `#folder` as Postgres names it. */
  readonly #handle: string;

  constructor(dataDirectory: string) {
    this.#folder = join(dataDirectory, 'postgres');
    this.#log = join(dataDirectory, 'postgres.log');
    fs.mkdirSync(this.#folder, { recursive: true, mode: 0o700 });
    this.#account = process.getuid?.() === 0 ? handOver(this.#folder) : undefined;
    this.#binaries = findBinaries(this.#account, join(dataDirectory, 'cache'));
    // Another user may not pass through root's home, but may start from a folder that is open already.
    this.#handle = this.#account && process.platform === 'linux' ? '/proc/self/fd/3' : this.#folder;
    if ((fs.statSync(this.#log, { throwIfNoEntry: false })?.size ?? 0) > LONGEST_LOG) {
      fs.renameSync(this.#log, `${this.#log}.old`);
    }
  }

  get exists(): boolean {
    return fs.existsSync(join(this.#folder, 'cluster'));
  }

  /** An interrupted call leaves no cluster. */
  async create(password: string): Promise<void> {
    // The name is new each time, because the `initdb` of a killed process may still be at work.
    const draft = `draft-${process.pid}`;
    const passwordFile = join(this.#folder, 'draft-password');
    fs.rmSync(join(this.#folder, draft), { recursive: true, force: true });
    fs.writeFileSync(passwordFile, password);
    fs.chmodSync(passwordFile, 0o644);
    const initdb = this.#spawn('initdb', [
      `--pgdata=${this.#handle}/${draft}`,
      `--pwfile=${this.#handle}/draft-password`,
      ...[`--username=${USER}`, '--auth=scram-sha-256', '--encoding=UTF8', '--locale=C'],
    ]);
    const [status] = (await once(initdb, 'exit')) as [number | null];
    fs.rmSync(passwordFile);
    if (status !== 0) throw this.failure('Cannot create the embedded database');
    fs.renameSync(join(this.#folder, draft), join(this.#folder, 'cluster'));
  }

  /** `name` marks the server's command line, so that it can be recognised if it is left behind. */
  spawnServer(name: string, port: number): ChildProcess {
    const settings = {
      cluster_name: name,
      port,
      listen_addresses: '127.0.0.1',
      unix_socket_directories: '',
      max_connections: 300,
      log_min_error_statement: 'panic',
    };
    const options = Object.entries(settings).flatMap(([key, value]) => ['-c', `${key}=${value}`]);
    return this.#spawn('postgres', ['-D', `${this.#handle}/cluster`, ...options]);
  }

  isReady(server: ChildProcess): boolean {
    const lines = this.#pidFile();
    return Number(lines[0]) === server.pid && lines[7]?.trim() === 'ready';
  }

  /** Stops the server that a killed instance left running, if there is one. */
  async stopLeftover(name: string): Promise<void> {
    const pid = Number(this.#pidFile()[0]);
    const isOurs = (): boolean => pid > 0 && commandLine(pid).includes(`cluster_name=${name}`);
    try {
      if (isOurs()) process.kill(pid, 'SIGINT');
    } catch {
      // It has just ended by itself.
    }
    while (isOurs()) await sleep(20);
    // The id may now be another process's, which Postgres would take for a live server. The rest of
    // the file stays, since it lets Postgres see whether children of the old server are still alive.
    const [, ...rest] = this.#pidFile();
    if (rest.length > 0) fs.writeFileSync(this.#pidPath(), [NO_PROCESS, ...rest].join('\n'));
    else fs.rmSync(this.#pidPath(), { force: true });
  }

  failure(what: string): SetupError {
    const lastLines = (readIfPresent(this.#log) ?? '').trimEnd().split('\n').slice(-4);
    return new SetupError(`${what}. The end of ${this.#log}:\n${lastLines.join('\n')}`);
  }

  #pidPath(): string {
    return join(this.#folder, 'cluster/postmaster.pid');
  }

  #pidFile(): string[] {
    return (readIfPresent(this.#pidPath()) ?? '').split('\n');
  }

  /** Detached, so that Ctrl-C reaches Shotyard alone, which stops things in order. */
  #spawn(program: string, options: string[]): ChildProcess {
    const log = fs.openSync(this.#log, 'a', 0o600);
    const folder = fs.openSync(this.#folder, 'r');
    try {
      return spawn(join(this.#binaries, program), options, {
        ...this.#account,
        cwd: '/',
        env: { PATH: process.env.PATH, LC_ALL: 'C', TZ: 'UTC' },
        detached: true,
        stdio: ['ignore', log, log, folder],
      });
    } finally {
      fs.closeSync(log);
      fs.closeSync(folder);
    }
  }
}

/** Gives root's folder, and all in it, to an unprivileged user. Another user's stays theirs. */
function handOver(folder: string): Account {
  const { uid, gid } = fs.statSync(folder);
  if (uid !== 0) return { uid, gid };
  for (const name of [...fs.readdirSync(folder, { recursive: true, encoding: 'utf8' }), '']) {
    fs.lchownSync(join(folder, name), NOBODY, NOBODY);
  }
  return { uid: NOBODY, gid: NOBODY };
}
