import { randomUUID } from 'node:crypto';
import {
  closeSync,
  existsSync,
  fsyncSync,
  mkdirSync,
  openSync,
  readdirSync,
  renameSync,
  rmSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { messageOf, runOutcomeSchema, SetupError, type RunOutcome } from '@shotyard/contracts';
import { InstanceLock } from '../instance/instance-lock.ts';
import { createFile, readIfPresent, replaceFile } from '../instance/private-file.ts';
import { birthmark } from '../instance/processes.ts';
import { endGroup } from './process-group.ts';

const LOST =
  'The agent was stopped after it had begun this run, and before it had the shots. ' +
  'The device may have run it.';

const fileName = (run: string): string => `${encodeURIComponent(run)}.json`;

/** A new name is on disk only once its folder is. */
function flushFolder(path: string): void {
  const folder = openSync(path, 'r');
  try {
    fsyncSync(folder);
  } finally {
    closeSync(folder);
  }
}

/**
 * What an agent must remember across a crash. `runs` has a file for each run that was begun and
 * whose outcome the gateway has not accepted: empty at first, and then holding the outcome.
 */
export class Journal {
  /** By this the gateway knows which runs the journal answers for. */
  readonly agent: string;
  readonly path: string;
  readonly #lock: InstanceLock;
  readonly #runs: string;
  readonly #refused: string;

  /** Throws if another process has it. */
  constructor(path: string) {
    this.path = path;
    this.#lock = new InstanceLock(join(path, 'lock'));
    this.#runs = join(path, 'runs');
    this.#refused = join(path, 'refused');
    try {
      for (const folder of [this.#runs, this.#refused]) {
        mkdirSync(folder, { recursive: true, mode: 0o700 });
      }
      if (!this.#lock.acquire()) {
        throw new Error(`another agent or check has it (process ${this.#lock.holder()?.pid})`);
      }
      createFile(join(path, 'id'), `${randomUUID()}\n`);
      for (const folder of [path, dirname(path)]) flushFolder(folder);
      this.agent = readIfPresent(join(path, 'id'))!.trim();
    } catch (error) {
      throw new SetupError(`Cannot use the journal ${path}: ${messageOf(error)}.`);
    }
  }

  close(): void {
    this.#lock.release();
  }

  /** What an earlier agent left, by run. */
  outcomes(): Map<string, RunOutcome> {
    const names = readdirSync(this.#runs).filter((name) => name.endsWith('.json'));
    const runs = names.map((name) => decodeURIComponent(name.slice(0, -'.json'.length)));
    return new Map(runs.map((run) => [run, this.#read(run)]));
  }

  begin(run: string): void {
    closeSync(openSync(join(this.#runs, fileName(run)), 'wx', 0o600));
    flushFolder(this.#runs);
  }

  end(run: string, outcome: RunOutcome): void {
    replaceFile(join(this.#runs, fileName(run)), JSON.stringify(outcome));
    flushFolder(this.#runs);
  }

  forget(run: string): void {
    rmSync(join(this.#runs, fileName(run)), { force: true });
  }

  /** Keeps an outcome that the gateway would not take, and gives its path. */
  setAside(run: string, outcome: RunOutcome): string {
    const path = join(this.#refused, fileName(run));
    replaceFile(path, JSON.stringify(outcome));
    flushFolder(this.#refused);
    return path;
  }

  /** The outcome that was set aside for a run, if there is one. */
  takeBack(run: string): RunOutcome | undefined {
    const path = join(this.#refused, fileName(run));
    if (!existsSync(path)) return undefined;
    renameSync(path, join(this.#runs, fileName(run)));
    return this.#read(run);
  }

  noteDriver(pid: number): void {
    replaceFile(join(this.path, 'driver'), JSON.stringify({ pid, mark: birthmark(pid) }));
  }

  /** Ends the driver of an agent that was killed. Gives its process id, if it was still running. */
  async endOrphan(): Promise<number | undefined> {
    const text = readIfPresent(join(this.path, 'driver'));
    if (!text) return undefined;
    const { pid, mark } = JSON.parse(text) as { pid: number; mark?: string };
    if (mark === undefined || birthmark(pid) !== mark) return undefined;
    await endGroup(pid);
    return pid;
  }

  #read(run: string): RunOutcome {
    const text = readIfPresent(join(this.#runs, fileName(run)));
    try {
      return runOutcomeSchema.parse(JSON.parse(text ?? ''));
    } catch {
      return { agent: this.agent, status: 'unknown', message: LOST };
    }
  }
}
